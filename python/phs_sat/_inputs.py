"""Tells what each argument is: a text, a file or a table.

A file's name, such as `run.csv`, is also a valid proposition. Reading it as one would answer a
question that nobody asked, so whatever looks like a file's name is taken as one.
"""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

from . import _native
from ._errors import InputError
from ._model import Model, paths
from ._options import Path
from ._tables import Table

Formulas: TypeAlias = Path | Sequence[Path] | Mapping[str, str]
Design: TypeAlias = Model | Path | Sequence[Path]


class HasItems(Protocol):
    """A mapping, or a data frame of pandas."""

    def items(self) -> Iterable[tuple[Any, Any]]: ...


class HasColumns(Protocol):
    """A data frame of Polars."""

    def get_columns(self) -> Iterable[Any]: ...


Recording: TypeAlias = Path | HasItems | HasColumns

_FILE_OF_FORMULAS = re.compile(r"[^\n()]*\.(phs|ltl|mltl|txt|json)", re.IGNORECASE)


def formulas(given: Formulas, origin: str = "formula") -> list[tuple[str, str] | str]:
    """Each input as a file's name, or as a text after its name for messages."""
    if isinstance(given, str):
        is_file = _FILE_OF_FORMULAS.fullmatch(given) or (
            ("." in given or "/" in given) and os.path.isfile(given)
        )
        return [given if is_file else (origin, given)]
    if isinstance(given, os.PathLike):
        return [os.fspath(given)]
    if isinstance(given, Mapping):
        inputs: list[tuple[str, str] | str] = [(str(name), f"{name}: {text}") for name, text in given.items()]
    elif isinstance(given, Sequence):
        inputs = [one for part in given for one in formulas(part, origin)]
    else:
        raise TypeError(f"expected a formula or a file of them, not {type(given).__name__}")
    # No input at all would stand for a model's own properties.
    if not inputs:
        raise InputError("no formula was given")
    return inputs


def design(given: Design) -> _native.Model | list[str]:
    return given._native if isinstance(given, Model) else paths(given)


def recording(given: Recording) -> str | list[str] | tuple[list[str], Callable[[int], Iterable[str]]]:
    """A text; a file's name, in a list; or the names of columns with a way to their cells."""
    if isinstance(given, str):
        return given if re.search(r"[;{\n]", given) else [given]
    if isinstance(given, os.PathLike):
        return [os.fspath(given)]
    if hasattr(given, "items"):
        table = Table(given.items(), getattr(given, "index", None))
    elif hasattr(given, "get_columns"):
        table = Table((column.name, column) for column in given.get_columns())
    else:
        raise TypeError(f"expected a trace, a file or a mapping of columns, not {type(given).__name__}")
    return table.names, table.cells
