"""Sorting more lines than fit in memory: sorted runs wait in a spool, and are merged a stretch at a time."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, compress
from operator import ne

from .column_table import ColumnTable, Packed
from .partitions import bytes_in_memory
from .spool import Spool

RUN_BYTES = 4 << 20
_CHUNK_BYTES = 1 << 14


class SortedLines:
    """Takes lines in any order, and gives each once, in order."""

    def __init__(self, spool: Spool[list[Packed]]) -> None:
        self._spool = spool
        self._runs: list[ColumnTable] = []
        self._lines: list[str] = []
        self._size = 0

    def add(self, lines: list[str]) -> None:
        self._lines += lines
        self._size += bytes_in_memory(len(lines), len("".join(lines)))
        # Runs grow with their number, since merging holds a chunk of each.
        if self._size >= RUN_BYTES * (1 + len(self._runs) // 50):
            self._put_aside()

    def __iter__(self) -> Iterator[list[str]]:
        """Yield the distinct lines in order, some at a time."""
        self._put_aside()
        last = None
        for lines in _merged(list(map(_lines_of, self._runs))):
            differs_from_previous = map(ne, lines, chain([last], lines))
            if distinct := list(compress(lines, differs_from_previous)):
                yield distinct
            last = lines[-1]

    def _put_aside(self) -> None:
        lines, run = self._lines, ColumnTable(self._spool)
        lines.sort()
        step = len(lines) * _CHUNK_BYTES // (self._size + 1) + 1
        for start in range(0, len(lines), step):
            run.append(lines[start : start + step])
        self._runs.append(run)
        self._lines, self._size = [], 0


def _lines_of(run: ColumnTable) -> Iterator[list[str]]:
    return (chunk.split("\n") for (chunk,) in run.packed(0))


def _merged(runs: list[Iterator[list[str]]]) -> Iterator[list[str]]:
    """Merge sorted runs, by taking from all of them what comes before any line that is still to be read."""
    heads = [(head, run) for run in runs if (head := next(run, None))]
    while heads:
        # No line still to be read comes before this one.
        bound = min(head[-1] for head, _ in heads)
        lines: list[str] = []
        for head, run in heads:
            end = bisect_right(head, bound)
            lines += head[:end]
            del head[:end]
            # Topping up early keeps the next bound far away, and the rounds few.
            if len(head) <= end:
                head += next(run, [])
        heads = [(head, run) for head, run in heads if head]
        lines.sort()
        yield lines
