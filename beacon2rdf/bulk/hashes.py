"""Finding equal 64-bit hashes among millions."""

from array import array
from collections.abc import Collection, Iterator

from .numpy_import import Numbers, numpy
from .spool import Spool

HASHES_PER_RUN = 1 << 18
MOST_KEPT = 1 << 22
_RANGE_BITS = 6
_SLOTS_PER_HASH = 16


def hashes_of(keys: Collection[str]) -> Numbers:
    return numpy.fromiter(map(hash, keys), numpy.int64, len(keys))


def are_distinct(hashes: "array[int]") -> bool:
    return not len(_repeated(numpy.frombuffer(hashes, numpy.int64)))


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
        ranges = ((run >> (64 - _RANGE_BITS)) + (1 << (_RANGE_BITS - 1))).astype(numpy.uint8)
        ends = numpy.bincount(ranges, minlength=1 << _RANGE_BITS).cumsum()
        return numpy.split(run[ranges.argsort(kind="stable")], ends[:-1])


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
    # Sorting is slow, so the hashes go into a table first. Only those that share a slot there need sorting.
    size = _slots_for(len(hashes)) // 2
    slots = hashes & (size - 1)
    rows, last_in_slot = numpy.arange(len(hashes), dtype=numpy.int32), numpy.empty(size, numpy.int32)
    last_in_slot[slots] = rows
    winners = last_in_slot[slots]
    is_suspect = winners != rows
    is_suspect[winners[is_suspect]] = True
    suspects = numpy.sort(hashes[is_suspect])
    repeats: Numbers = suspects[1:][suspects[1:] == suspects[:-1]]
    return repeats


def _slots_for(hashes: int) -> int:
    """Return the size of a table for this many hashes: a power of two, and at most 32 million."""
    return 1 << min((_SLOTS_PER_HASH * max(hashes, 1)).bit_length() - 1, 25)
