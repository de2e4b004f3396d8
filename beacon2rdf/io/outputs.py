"""Writing a file so that a failure leaves the old one whole."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ..model.errors import AccessError, OptionError
from .compression import COMPRESSORS, Compressor

Destination = str | os.PathLike[str] | IO[bytes]

_DESCRIPTOR = re.compile(r"/dev/std(?:out|err)|/(?:dev|proc/\w+)/fd/\d+")


class Output:
    """Takes text or bytes, and compresses them if asked to."""

    def __init__(self, file: IO[bytes], name: str, compressor: Compressor | None = None) -> None:
        self._file = file
        self._name = name
        self._compressor = compressor

    def write(self, data: str | bytes) -> int:
        encoded = data.encode() if isinstance(data, str) else data
        with _explained(self._name):
            self._file.write(self._compressor.compress(encoded) if self._compressor else encoded)
        return len(encoded)

    def flush(self) -> None:
        with _explained(self._name):
            self._file.flush()

    def finish(self) -> None:
        with _explained(self._name):
            if self._compressor:
                self._file.write(self._compressor.flush())
            self._file.flush()


def path_of(destination: Destination) -> Path | None:
    return Path(destination) if isinstance(destination, str | os.PathLike) and destination != "-" else None


def extension_of(name: str | os.PathLike[str] | None) -> str:
    """The extension that says the syntax, behind any that says the compression."""
    path = Path(name or "")
    return (path.with_suffix("") if path.suffix.lower() in COMPRESSORS else path).suffix.lower()


def is_replaced(destination: Destination) -> bool:
    """Whether the destination is written beside and renamed; devices, pipes and open files are written directly."""
    path = path_of(destination)
    if path is None or _DESCRIPTOR.fullmatch(str(path)):
        return False
    with _explained(str(path)):
        return path.is_file() or not path.exists()


@contextmanager
def open_output(destination: Destination) -> Iterator[Output]:
    path = path_of(destination)
    if path is None:
        file = sys.stdout.buffer if isinstance(destination, str | os.PathLike) else destination
        if not hasattr(file, "write") or isinstance(file, io.TextIOBase):
            raise OptionError("the destination must be a path or a file opened in binary mode")
        output = Output(file, str(getattr(file, "name", "<stream>")))
        yield output
        output.finish()
        return
    compressor = COMPRESSORS.get(path.suffix.lower())
    with _replacing(path) if is_replaced(path) else _opened(path, "ab", str(path)) as file:
        output = Output(file, str(path), compressor() if compressor else None)
        yield output
        output.finish()


@contextmanager
def _opened(path: Path, mode: str, name: str) -> Iterator[IO[bytes]]:
    with _explained(name):
        file = path.open(mode)
    try:
        yield file
    except BaseException:
        # Closing flushes, and a second complaint about a full disk would hide the first.
        with suppress(OSError):
            file.close()
        raise
    with _explained(name):
        file.close()


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    final = Path(os.path.realpath(path))
    temporary = final.with_name(f".{final.name[:50]}.{os.urandom(6).hex()}.tmp")
    try:
        with _opened(temporary, "xb", str(path)) as file:
            with suppress(OSError):
                temporary.chmod(stat.S_IMODE(final.stat().st_mode))
            yield file
        with _explained(str(path)):
            temporary.replace(final)
    finally:
        with suppress(OSError):
            temporary.unlink()


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        raise AccessError("cannot write: its folder does not exist; create it first", file=name) from None
    except OSError as error:
        raise AccessError(f"cannot write: {error.strerror or error}", file=name) from None
