"""Finding equal 64-bit hashes among millions."""

from array import array
from collections.abc import Collection, Hashable, Iterator
from typing import Any

from ..model.chunks import chunked
from ..model.columns import Column, column_to_text
from .line_bytes import LineBytes
from .numpy_import import Numbers, numpy
from .spool import Spool

HASHES_PER_RUN = 1 << 18
MOST_KEPT = 1 << 22
_RANGE_STARTS = numpy.arange(-31, 32, dtype=numpy.int64) << 58
_SLOTS_PER_HASH = 16


def hashes_of(keys: Collection[Hashable]) -> Numbers:
    return numpy.fromiter(map(hash, keys), numpy.int64, len(keys))


def quick_hashes_of(keys: Column) -> Numbers:
    """Return hashes twice as fast as `hashes_of`, for a caller who compares the keys wherever they are equal.

    A key of up to 16 bytes is read as two overlapping integers, straight from the column's text.
    """
    if not keys or (len(keys[0]) > 16 and min(map(len, keys)) > 16):
        return hashes_of(keys)
    lines = LineBytes(column_to_text(keys))
    lengths = lines.lengths
    first, last = lines.at(lines.starts, 8).view("<u8"), lines.at(lines.ends - 8, 8).view("<u8")
    if lengths.min() < 8:
        # Shift out the bytes of the neighbours.
        foreign_bits = (8 * numpy.clip(8 - lengths, 0, 7)).astype(numpy.uint64)
        first, last = (first << foreign_bits) * (lengths > 0), (last >> foreign_bits) * (lengths > 0)
    hashes: Numbers = _scrambled(_scrambled(first) + last).view(numpy.int64) + lengths
    return numpy.where(lengths > 16, hashes_of(keys), hashes) if lengths.max() > 16 else hashes


def _scrambled(numbers: Any) -> Any:
    product = numbers * numpy.uint64(0x9E3779B97F4A7C15)
    return product ^ (product >> numpy.uint64(32))


def count_repeats(hashes: "array[int]") -> int:
    return len(_repeated(numpy.frombuffer(hashes, numpy.int64)))


class Sieve:
    """Tells which keys may be among some known ones. For many, that is ten times as fast as asking a set."""

    def __init__(self, known: Collection[str]) -> None:
        self._slots = numpy.zeros(_slots_for(len(known)), bool)
        for keys in chunked(known, 4096):
            self._slots[quick_hashes_of(keys) & (len(self._slots) - 1)] = True

    def rows(self, keys: list[str]) -> list[int]:
        """Return the rows of the known keys, and of a few others."""
        return list(self._slots[quick_hashes_of(keys) & (len(self._slots) - 1)].nonzero()[0].tolist())


class HashCounter:
    """Collects hashes in a spool, cut into ranges by their first bits, so that each range can be searched alone."""

    def __init__(self, spool: Spool[Numbers]) -> None:
        self._spool = spool
        self._waiting = [numpy.empty(0, numpy.int64)]
        self._waiting_hashes = 0
        self._runs: list[list[int]] = []

    def add(self, hashes: Numbers) -> None:
        self._waiting.append(hashes)
        self._waiting_hashes += len(hashes)
        if self._waiting_hashes >= HASHES_PER_RUN:
            self._runs.append(list(map(self._spool.append, self._take_waiting())))

    def repeated(self) -> "RepeatedHashes":
        return RepeatedHashes(map(_repeated, self.ranges()))

    def ranges(self) -> Iterator[Numbers]:
        """Yield all hashes, a range at a time. This can be done once."""
        for last, *places in zip(self._take_waiting(), *self._runs, strict=True):
            yield numpy.concatenate([last, *map(self._spool.at, places)])

    def _take_waiting(self) -> list[Numbers]:
        """Return the hashes that have not been put aside yet, cut into their ranges."""
        run = numpy.concatenate(self._waiting)
        del self._waiting[1:]
        self._waiting_hashes = 0
        run.sort()
        return numpy.split(run, run.searchsorted(_RANGE_STARTS))


class RepeatedHashes:
    """The hashes that occur more than once."""

    def __init__(self, ranges: Iterator[Numbers]) -> None:
        """Take the repeats of each range, sorted, with the ranges in order."""
        self.repeats = 0
        """How many hashes equal an earlier one."""
        self.distinct = 0
        """How many different hashes those are."""
        kept = []
        for hashes in ranges:
            self.repeats += len(hashes)
            self.distinct += len(hashes) - int(numpy.count_nonzero(hashes[1:] == hashes[:-1]))
            if self.repeats <= MOST_KEPT:
                kept.append(hashes)
        self._sorted = numpy.concatenate(kept) if self.repeats <= MOST_KEPT else None
        self._sieve = numpy.zeros(_slots_for(min(self.repeats, MOST_KEPT) + 1000), bool)
        if self._sorted is not None:
            self._sieve[self._sorted & (len(self._sieve) - 1)] = True

    def rows(self, hashes: Numbers) -> list[int]:
        """Return the rows whose hash is repeated; all rows, if there were too many repeats to keep."""
        if self._sorted is None:
            return list(range(len(hashes)))
        rows = numpy.flatnonzero(self._sieve[hashes & (len(self._sieve) - 1)])
        places = numpy.minimum(self._sorted.searchsorted(hashes[rows]), len(self._sorted) - 1)
        return list(rows[self._sorted[places] == hashes[rows]].tolist())


def differences(old: HashCounter, new: HashCounter) -> Iterator[tuple[Numbers, Numbers]]:
    """Yield, a range at a time, the distinct hashes that only the old has, and those that only the new has."""
    for before, after in zip(map(_distinct, old.ranges()), map(_distinct, new.ranges()), strict=True):
        yield _without(before, after), _without(after, before)


def _distinct(hashes: Numbers) -> Numbers:
    hashes.sort()
    return numpy.concatenate([hashes[:1], hashes[1:][hashes[1:] != hashes[:-1]]])


def _without(hashes: Numbers, others: Numbers) -> Numbers:
    """Return the hashes that are not among the others. Both are sorted."""
    if not len(others):
        return hashes
    missing: Numbers = hashes[others[numpy.minimum(others.searchsorted(hashes), len(others) - 1)] != hashes]
    return missing


def _repeated(hashes: Numbers) -> Numbers:
    """Return the repeated hashes in order, each once for every time that it occurs again."""
    ordered = numpy.sort(hashes)
    repeats: Numbers = ordered[1:][ordered[1:] == ordered[:-1]]
    return repeats


def _slots_for(hashes: int) -> int:
    """Return the size of a table for this many hashes: a power of two, and at most 32 million."""
    return 1 << min((_SLOTS_PER_HASH * max(hashes, 1)).bit_length() - 1, 25)
