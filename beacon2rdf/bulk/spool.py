"""Data put aside in temporary files. These have no name, so a crash cannot leave them behind.

A small dump needs none, so tempfile and pickle are imported on use.
"""

import weakref
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Generic, Self, TypeVar

from ..model.errors import AccessError

T = TypeVar("T")

IN_MEMORY_BYTES = 16 << 20


@contextmanager
def temporary_space() -> Iterator[None]:
    """Turn a failure to write a temporary file into an error that says what to do."""
    try:
        yield
    except OSError as error:
        message = f"cannot write a temporary file: {error.strerror or error}; free some space or set TMPDIR"
        raise AccessError(message) from error


@contextmanager
def temporary_file() -> Iterator[IO[bytes]]:
    import tempfile

    with temporary_space():
        file = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        yield file
    finally:
        discard(file)


@contextmanager
def temporary_folder() -> Iterator[Path]:
    """Make a folder for what several processes share. That needs names, so a crash does leave it behind."""
    import tempfile

    with temporary_space():
        folder = tempfile.TemporaryDirectory(prefix="beacon2rdf-")
    with folder:
        yield Path(folder.name)


def discard(file: IO[bytes]) -> None:
    """Close a file whose content no longer matters. A second complaint about a full disk would hide the first."""
    with suppress(OSError):
        file.close()


class Spool(Generic[T]):
    """A sequence that can be appended to and read any number of times. It moves to a temporary file when it grows."""

    def __init__(self, in_memory_bytes: int | None = None, path: Path | None = None) -> None:
        """With a `path` it is that file, with whatever an earlier spool has left there."""
        import tempfile

        self._file: IO[bytes]
        with temporary_space():
            self._file = path.open("a+b") if path else tempfile.SpooledTemporaryFile(in_memory_bytes or IN_MEMORY_BYTES)  # noqa: SIM115
        self._size = self._file.tell()
        # A spool that is handed on, as a query's answer is, has no owner to close it.
        self.close = weakref.finalize(self, discard, self._file)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def append(self, item: T) -> int:
        """Add an item, and return the place at which `at` finds it."""
        import pickle

        data, place = pickle.dumps(item, pickle.HIGHEST_PROTOCOL), self._size
        with temporary_space():
            self._file.seek(place)
            self._file.writelines([len(data).to_bytes(8), data])
            self._file.flush()
        self._size += 8 + len(data)
        return place

    def extend(self, items: Iterable[T]) -> None:
        for item in items:
            self.append(item)

    def at(self, place: int) -> T:
        return self._read(place)[0]

    def __iter__(self) -> Iterator[T]:
        place = 0
        while place < self._size:
            item, place = self._read(place)
            yield item

    def _read(self, place: int) -> tuple[T, int]:
        """Return the item at this place, and the place of the next."""
        import pickle

        self._file.seek(place)
        length = int.from_bytes(self._file.read(8))
        return pickle.loads(self._file.read(length)), place + 8 + length
