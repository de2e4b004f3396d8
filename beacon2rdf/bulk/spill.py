"""Working on more data than fits in memory. The temporary files have no name, so they cannot be left behind."""

import marshal
import pickle
import tempfile
from array import array
from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import accumulate, compress
from operator import ne
from typing import IO, Any, Generic, Self, TypeVar

from ..model.errors import AccessError

T = TypeVar("T")

IN_MEMORY_BYTES = 16 << 20
_PARTITIONS = 128
_KEYS_PER_PACK = 1 << 14


@contextmanager
def temporary_space() -> Iterator[None]:
    """Explain a failure to write a temporary file."""
    try:
        yield
    except OSError as error:
        message = f"cannot write a temporary file: {error.strerror or error}; free some space or set TMPDIR"
        raise AccessError(message) from error


@contextmanager
def temporary_file() -> Iterator[IO[bytes]]:
    with temporary_space():
        file = tempfile.TemporaryFile()  # noqa: SIM115
    try:
        yield file
    finally:
        discard(file)


def discard(file: IO[bytes]) -> None:
    """Closing flushes, and a second complaint about a full disk would hide the first."""
    with suppress(OSError):
        file.close()


class _Scratch:
    """Bytes in memory, which move to a temporary file when they grow."""

    def __init__(self) -> None:
        self._file: IO[bytes] = tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES)  # noqa: SIM115
        self._size = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        discard(self._file)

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

    def append(self, item: T) -> int:
        """Returns the item's place."""
        data = pickle.dumps(item, pickle.HIGHEST_PROTOCOL)
        return self._write(len(data).to_bytes(8) + data)

    def at(self, place: int) -> T:
        item: T = pickle.loads(self._read(place + 8, int.from_bytes(self._read(place, 8))))
        return item

    def __iter__(self) -> Iterator[T]:
        offset = 0
        while offset < self._size:
            length = int.from_bytes(self._read(offset, 8))
            yield pickle.loads(self._read(offset + 8, length))
            offset += 8 + length


class _Partitioned(_Scratch):
    """Keys spread over partitions by their hash. Equal keys meet in one partition, and one at a time is in memory."""

    def __init__(self) -> None:
        super().__init__()
        self._waiting: list[list[Any]] = [[] for _ in range(_PARTITIONS)]
        self._waiting_keys = 0
        self._packed: list[list[str | bytes]] = [[] for _ in range(_PARTITIONS)]
        self._packed_size = 0
        self._offsets: list[array[int]] = []

    def _pack(self, entries: list[Any]) -> str | bytes:
        return marshal.dumps(entries, 2)

    def _added(self, keys: list[Any]) -> None:
        # Keys are packed while they are still in the processor's cache, and written once that is worth a system call.
        self._waiting_keys += len(keys)
        if self._waiting_keys >= _KEYS_PER_PACK:
            self._pack_waiting()
        if self._packed_size >= IN_MEMORY_BYTES // 2:
            pieces = list(map(marshal.dumps, self._packed))
            self._offsets.append(array("Q", accumulate(map(len, pieces), initial=self._write(b"".join(pieces)))))
            self._packed, self._packed_size = [[] for _ in pieces], 0

    def _pack_waiting(self) -> None:
        for entries, packed in zip(self._waiting, self._packed, strict=True):
            if entries:
                packed.append(self._pack(entries))
                self._packed_size += len(packed[-1])
                entries.clear()
        self._waiting_keys = 0

    def _partitions(self) -> Iterator[Iterator[Any]]:
        self._pack_waiting()
        return map(self._packs, range(_PARTITIONS))

    def _packs(self, index: int) -> Iterator[str | bytes]:
        for offsets in self._offsets:
            yield from marshal.loads(self._read(offsets[index], offsets[index + 1] - offsets[index]))
        yield from self._packed[index]


class KeyCounter(_Partitioned):
    """Says which keys occur more than once. A key holds no line break."""

    def add(self, keys: list[str]) -> None:
        waiting, mask = self._waiting, _PARTITIONS - 1
        for key in keys:
            waiting[hash(key) & mask].append(key)
        self._added(keys)

    def repeated(self) -> Iterator[str]:
        """Each key, once for every time that it occurs again."""
        for packs in self._partitions():
            seen: set[str] = set()
            for pack in packs:
                keys = pack.split("\n")
                known, size = seen.intersection(keys), len(seen)
                seen.update(keys)
                if len(seen) < size + len(keys):
                    for key in keys:
                        if key in known:
                            yield key
                        known.add(key)

    def _pack(self, entries: list[str]) -> str:
        return "\n".join(entries)


class RepeatFinder(_Partitioned):
    """Says where keys occur again. That takes longer than saying that they do."""

    def add(self, keys: list[Any], numbers: Iterable[int]) -> None:
        """Add keys, each with a number of its own."""
        waiting, mask = self._waiting, _PARTITIONS - 1
        for key, number in zip(keys, numbers, strict=False):
            entries = waiting[hash(key) & mask]
            entries.append(key)
            entries.append(number)
        self._added(keys)

    def repeats(self) -> Iterator[tuple[int, int]]:
        """For each key that was added before: its number, and the number of the first."""
        for chunks in self._partitions():
            first_numbers: dict[Hashable, int] = {}
            for entries in map(marshal.loads, chunks):
                yield from find_repeats(first_numbers, entries[::2], entries[1::2])


def find_repeats(first_numbers: dict[Any, int], keys: list[Any], numbers: Any) -> Iterable[tuple[int, int]]:
    """Note each new key's number, and pair the number of each known key with the noted one."""
    known = len(first_numbers)
    firsts = list(map(first_numbers.setdefault, keys, numbers))
    if len(first_numbers) == known + len(keys):
        return ()
    return compress(zip(numbers, firsts, strict=True), map(ne, numbers, firsts))
