import os
from collections.abc import Callable, Iterable
from typing import Any, Literal, TypeAlias, final

from ._errors import Doubt

__all__ = [
    "VERSION",
    "Certificate",
    "Model",
    "Outcome",
    "ask",
    "render",
    "run_checker",
    "run_solver",
    "translate",
    "verify",
]

_Formulas: TypeAlias = tuple[str, str] | str
_Subject: TypeAlias = Model | str | tuple[list[str], Callable[[int], Iterable[str]]] | list[str]

VERSION: str

@final
class Certificate:
    """A verdict together with a proof of it, which `verify` checks."""

    @staticmethod
    def load(path: str | os.PathLike[str]) -> Certificate:
        """Reads a certificate from a file. This does not check it."""
    @staticmethod
    def from_json(text: str) -> Certificate:
        """Reads a certificate from its text. This does not check it."""
    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes the certificate to a file, whole or not at all."""
    def to_json(self) -> str:
        """The text that `save` writes."""
    @property
    def claim(self) -> dict[str, Any]:
        """What it says, with the fields of `claim` in its JSON."""

@final
class Model:
    @staticmethod
    def load(paths: list[str], keywords: dict[str, object]) -> Model: ...
    @staticmethod
    def parse(text: str) -> Model: ...
    @property
    def name(self) -> str: ...
    def statistics(self, keywords: dict[str, object]) -> str: ...

@final
class Outcome:
    @property
    def verdict(self) -> Literal["holds", "fails", "sat", "unsat", "true", "false", "unknown"]: ...
    @property
    def warnings(self) -> list[str]: ...
    @property
    def certificate(self) -> Certificate | None: ...
    def to_json(self) -> str: ...
    def doubts(self) -> list[Doubt]: ...
    def witness(self) -> dict[str, Any] | None: ...
    def next_better(self) -> list[tuple[str, dict[str, Any]]]: ...

def ask(
    task: str, formulas: list[_Formulas], subject: _Subject | None, single: bool, keywords: dict[str, object]
) -> list[Outcome]: ...
def translate(
    formulas: list[_Formulas], form: str, keywords: dict[str, object]
) -> tuple[str, list[Doubt]]: ...
def verify(
    certificate: Certificate,
    formulas: list[_Formulas],
    model: _Subject | None,
    resynthesise: bool,
    keywords: dict[str, object],
) -> tuple[str, list[Doubt]]: ...
def render(outcomes: list[Outcome], form: str, width: int = 100) -> str: ...
def run_solver(words: list[str]) -> int: ...
def run_checker(words: list[str]) -> int: ...
