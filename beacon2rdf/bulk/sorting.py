"""Sorting more lines than fit in memory: sorted runs wait in a spool, and are merged a stretch at a time."""

from bisect import bisect_right
from collections.abc import Iterator
from itertools import chain, compress
from operator import ne
from typing import Any

from ..model.columns import Column, column_to_text, text_to_column
from .partitions import bytes_in_memory
from .spool import Spool

RUN_BYTES = 4 << 20
_CHUNK_BYTES = 1 << 14
_PACKED_PER_RUN = 1 << 21


class SortedLines:
    """Takes lines in any order, and gives each once, in order."""

    def __init__(self, spool: Spool[Any]) -> None:
        self._spool = spool
        self._runs: list[list[int]] = []
        """The places of each run's chunks in the spool."""
        self._lines: list[str] = []
        self._size = 0
        self._packed: list[Any] = []
        self._packed_lines = 0

    def add(self, lines: Column) -> None:
        text = column_to_text(lines)
        # Only lines that fill more than one run are worth importing numpy for.
        if not lines or ((self._runs or self._packed) and self._add_packed(text)):
            return
        self._lines += lines
        self._size += bytes_in_memory(len(lines), len(text))
        # Runs grow with their number, since merging holds a chunk of each.
        if self._size >= RUN_BYTES * (1 + len(self._runs) // 50):
            if not self._runs and self._add_packed(column_to_text(self._lines)):
                self._lines, self._size = [], 0
            else:
                self._put_aside()

    def __iter__(self) -> Iterator[Column]:
        """Yield the distinct lines in order, some at a time. This can be done once."""
        if self._packed and not self._runs and not self._lines:
            from .packed_lines import sorted_texts

            return map(text_to_column, sorted_texts(self._packed))
        self._put_aside()
        self._put_packed_aside()
        return _distinct(_merged(list(map(self._chunks_of, self._runs))))

    def _add_packed(self, text: str) -> bool:
        from .packed_lines import pack

        packed = pack(text)
        if packed is None:
            return False
        self._packed.append(packed)
        self._packed_lines += len(packed)
        if self._packed_lines >= _PACKED_PER_RUN:
            self._put_packed_aside()
        return True

    def _put_packed_aside(self) -> None:
        if self._packed:
            from .packed_lines import sorted_texts

            self._runs.append(list(map(self._spool.append, sorted_texts(self._packed))))
            self._packed_lines = 0

    def _put_aside(self) -> None:
        lines = self._lines
        lines.sort()
        step = len(lines) * _CHUNK_BYTES // (self._size + 1) + 1
        chunks = (column_to_text(lines[start : start + step]) for start in range(0, len(lines), step))
        self._runs.append(list(map(self._spool.append, chunks)))
        self._lines, self._size = [], 0

    def _chunks_of(self, run: list[int]) -> Iterator[list[str]]:
        return (self._spool.at(place).split("\n") for place in run)


def _distinct(ordered: Iterator[list[str]]) -> Iterator[list[str]]:
    last = None
    for lines in ordered:
        differs_from_previous = map(ne, lines, chain([last], lines))
        if distinct := list(compress(lines, differs_from_previous)):
            yield distinct
        last = lines[-1]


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
