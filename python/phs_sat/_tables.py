"""Columns in memory as the cells that a file would have.

Cells are matched by their position. A series or a mapping also labels its rows, and if two of them did
so differently, a position would pair values that were never recorded together. So that is an error.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from enum import Enum
from numbers import Real
from typing import Any


class Table:
    """Named columns, of which only those that are asked for are touched."""

    def __init__(self, columns: Iterable[tuple[Any, Any]]) -> None:
        self._columns = list(columns)
        self.names = [str(name) for name, _ in self._columns]
        self._first_labelled: tuple[str, Any] | None = None

    def cells(self, index: int) -> Iterator[str]:
        _, column = self._columns[index]
        if hasattr(column, "keys"):
            self._match_rows(self.names[index], column.keys())
        # `DataFrame.to_dict()` maps the label of each row to its cell.
        if isinstance(column, Mapping):
            column = column.values()
        if isinstance(column, str | bytes | Set) or not isinstance(column, Iterable):
            raise TypeError(f"expected a sequence of cells, not {type(column).__name__}")
        return map(_cell, column)

    def _match_rows(self, name: str, labels: Iterable[object]) -> None:
        if self._first_labelled is None:
            self._first_labelled = (name, labels)
            return
        other, first = self._first_labelled
        # An index of pandas compares itself quickly.
        if not (hasattr(first, "equals") and first.equals(labels)) and list(first) != list(labels):
            raise ValueError(f"its rows are not those of `{other}`; align the two in one data frame")


def _cell(value: object) -> str:
    """A missing value is empty, and so an error if a formula reads it."""
    if type(value) in (int, str, bool):
        return str(value)
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, Enum):
        return _cell(value.value if isinstance(value, int | float | str) else value.name)
    try:
        if value is None or value != value:
            return ""
    except TypeError:
        # The NA of pandas is neither equal to itself nor unequal.
        return ""
    # A column of whole numbers becomes one of floats as soon as it has a gap.
    return str(value).removesuffix(".0") if isinstance(value, Real) else str(value)
