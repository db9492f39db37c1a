"""The exceptions, and the category of the warnings. The native module raises them by these names."""

from typing import Literal, TypeAlias

Kind: TypeAlias = Literal["syntax", "values", "model", "log", "skipped", "vacuous", "incomplete"]


class _Placed:
    """Where in the input a message points, as far as it does."""

    file: str | None = None
    """The name of the file, or what messages call a text, such as "formula"."""
    line: int | None = None
    """Counted from 1."""
    column: int | None = None
    """In characters, counted from 1."""


class Error(Exception):
    """Any of this package's exceptions."""


class InputError(Error, ValueError, _Placed):
    """A formula, a model, a log or an option is wrong. The message says where."""


class LimitReached(Error):
    """A limit ended work that has no verdict to call "unknown", such as checking a certificate."""


class InternalError(Error):
    """A bug in phs-sat."""


class InvalidCertificate(Error):
    """A certificate does not prove its claim, or its claim is about something else."""

    def __init__(self, message: str, condition: str) -> None:
        super().__init__(message, condition)
        self.condition = condition
        """The name of the condition that it breaks, such as "claim-matches"."""

    def __str__(self) -> str:
        return str(self.args[0])


class Doubt(UserWarning, _Placed):
    """The question may not be the one that was meant, or the verdict may hold for a poor reason."""

    kind: Kind | None = None
    """What it is about. Later releases may add kinds."""
