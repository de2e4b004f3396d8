"""The exceptions that the library raises. Each reads as one line: where, what, and the way out."""

from .text import printable


def place(file: str | None, line: int | None) -> str:
    """Return the "file:line: " that a message starts with."""
    if not file:
        return ""
    return f"{printable(file)}:{line}: " if line else f"{printable(file)}: "


class BeaconError(Exception):
    """The base of every error. `code` is a finding code, where one applies."""

    def __init__(self, message: str, code: str | None = None, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.message = printable(message)
        self.code = code
        self.file = file
        self.line = line

    def __str__(self) -> str:
        return f"{place(self.file, self.line)}error: {self.message}" + (f" [{self.code}]" if self.code else "")


class DumpError(BeaconError):
    """The data is refused."""


class AccessError(BeaconError):
    """A file, server or store cannot be read or written."""


class HttpError(AccessError):
    """The server answered, but not with success."""

    status = 0


class OptionError(BeaconError):
    """The arguments make no sense, whatever the data."""


def missing_extra(purpose: str, extra: str) -> BeaconError:
    return AccessError(f"{purpose} needs the '{extra}' extra; in the checkout, run: pip install '.[{extra}]'")
