"""Working on more data than fits in memory. The temporary files have no name, so they cannot be left behind."""

import marshal
import pickle
import tempfile
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from itertools import compress
from operator import ne
from typing import IO, Any, Generic, Self, TypeVar

from .errors import AccessError

T = TypeVar("T")

IN_MEMORY_BYTES = 16 << 20
_PARTITIONS = 256
_KEYS_PER_FLUSH = 1 << 16


@contextmanager
def temporary_space() -> Iterator[None]:
    """Explain a failure to write a temporary file."""
    try:
        yield
    except OSError as error:
        message = f"cannot write a temporary file: {error.strerror or error}; free some space or set TMPDIR"
        raise AccessError(message) from error


class _Scratch:
    def __init__(self) -> None:
        self._file: IO[bytes] = tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115
        self._size = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        with temporary_space():
            self._file.close()

    def _write(self, data: bytes) -> int:
        """Append, and return the offset."""
        with temporary_space():
            self._file.seek(self._size)
            self._file.write(data)
            self._file.flush()
        self._size += len(data)
        return self._size - len(data)

    def _read(self, offset: int, length: int) -> bytes:
        self._file.seek(offset)
        return self._file.read(length)


class Spool(_Scratch, Generic[T]):
    """A sequence that can be appended to and read any number of times."""

    def append(self, item: T) -> None:
        data = pickle.dumps(item, pickle.HIGHEST_PROTOCOL)
        self._write(len(data).to_bytes(8) + data)

    def __iter__(self) -> Iterator[T]:
        offset = 0
        while offset < self._size:
            length = int.from_bytes(self._read(offset, 8))
            yield pickle.loads(self._read(offset + 8, length))
            offset += 8 + length


class RepeatFinder(_Scratch):
    """Finds equal keys exactly. Keys are partitioned by hash, so that one partition at a time is in memory."""

    def __init__(self) -> None:
        super().__init__()
        self._waiting: list[list[Any]] = [[] for _ in range(_PARTITIONS)]
        self._waiting_keys = 0
        self._extents: list[list[tuple[int, int]]] = [[] for _ in range(_PARTITIONS)]

    def add(self, keys: list[Any], numbers: Iterable[int]) -> None:
        """Add keys, each with a number of its own."""
        waiting = self._waiting
        for key, number in zip(keys, numbers, strict=False):
            partition = waiting[hash(key) % _PARTITIONS]
            partition.append(key)
            partition.append(number)
        self._waiting_keys += len(keys)
        if self._waiting_keys >= _KEYS_PER_FLUSH:
            self._flush()

    def repeats(self) -> Iterator[tuple[int, int]]:
        """For each key that was added before: its number, and the number of the first."""
        self._flush()
        for extents in self._extents:
            first_numbers: dict[Hashable, int] = {}
            for extent in extents:
                entries = marshal.loads(self._read(*extent))
                yield from find_repeats(first_numbers, entries[::2], entries[1::2])

    def _flush(self) -> None:
        chunks = [marshal.dumps(partition, 2) for partition in self._waiting]
        offset = self._write(b"".join(chunks))
        for chunk, extents, partition in zip(chunks, self._extents, self._waiting, strict=True):
            extents.append((offset, len(chunk)))
            offset += len(chunk)
            partition.clear()
        self._waiting_keys = 0


def find_repeats(first_numbers: dict[Any, int], keys: list[Any], numbers: Any) -> Iterable[tuple[int, int]]:
    """Note each new key's number, and pair the number of each known key with the noted one."""
    known = len(first_numbers)
    firsts = list(map(first_numbers.setdefault, keys, numbers))
    if len(first_numbers) == known + len(keys):
        return ()
    return compress(zip(numbers, firsts, strict=True), map(ne, numbers, firsts))
