"""Columns in memory as the cells that a file would have.

Cells are matched by their position. A series or a mapping also labels its rows, and if two of them did
so differently, a position would pair values that were never recorded together. So that is an error.
"""

from collections.abc import Iterable, Iterator, Mapping, Set
from datetime import timedelta
from enum import Enum
from numbers import Real
from typing import Any


class Table:
    """Named columns, of which only those that are asked for are touched."""

    def __init__(self, columns: Iterable[tuple[Any, Any]], index: object = None) -> None:
        self._columns = list(columns)
        self._columns += _levels(index, {str(name) for name, _ in self._columns})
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
        return map(_cell, _exactly(column))

    def _match_rows(self, name: str, labels: Iterable[object]) -> None:
        if self._first_labelled is None:
            self._first_labelled = (name, labels)
            return
        other, first = self._first_labelled
        # An index of pandas compares itself quickly.
        if not (hasattr(first, "equals") and first.equals(labels)) and list(first) != list(labels):
            raise ValueError(f"its rows are not those of `{other}`; align the two in one data frame")


def _levels(index: object, taken: Set[str]) -> list[tuple[str, Any]]:
    """The index of a data frame of pandas, as columns. One without a name is "index"."""
    if not hasattr(index, "names") or not hasattr(index, "get_level_values"):
        return []
    names = ["index" if name is None else str(name) for name in index.names]
    return [(name, index.get_level_values(level)) for level, name in enumerate(names) if name not in taken]


def _exactly(column: Iterable[object]) -> Iterable[object]:
    """Python would make 0.10000000149 of a 0.1 that has 32 bits, and would drop a time's nanoseconds."""
    kind = str(getattr(column, "dtype", "")).lower()
    if hasattr(column, "cast") and kind.startswith(("float32", "datetime")):
        column = column.cast(str)
    elif hasattr(column, "to_numpy") and kind in ("float16", "float32", "float[pyarrow]"):
        column = column.to_numpy(dtype="float16" if kind == "float16" else "float32", na_value=float("nan"))
    return column


def _elapsed(nanoseconds: int) -> str:
    """As hours, minutes and seconds."""
    seconds, fraction = divmod(abs(nanoseconds), 10**9)
    text = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}.{fraction:09}"
    return "-" * (nanoseconds < 0) + text.rstrip("0").rstrip(".")


def _cell(value: object) -> str:
    """A missing value is empty, and so an error if an answer depends on it."""
    if type(value) in (int, str, bool):
        return str(value)
    if isinstance(value, bytes):
        return value.decode()
    if isinstance(value, Enum):
        return _cell(value.value if isinstance(value, int | float | str) else value.name)
    if isinstance(value, timedelta):
        whole = (value.days * 86_400 + value.seconds) * 10**9 + value.microseconds * 1000
        return _elapsed(whole + getattr(value, "nanoseconds", 0))
    try:
        if value is None or type(value).__name__ == "MaskedConstant" or value != value:
            return ""
    except TypeError:
        # The NA of pandas is neither equal to itself nor unequal.
        return ""
    if type(value).__name__ == "timedelta64" and hasattr(value, "astype"):
        return _elapsed(int(value.astype("timedelta64[ns]").astype("int64")))
    # A column of whole numbers becomes one of floats as soon as it has a gap.
    return str(value).removesuffix(".0") if isinstance(value, Real) else str(value)
