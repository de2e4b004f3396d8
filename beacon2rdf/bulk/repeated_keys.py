"""Counting the keys that occur more than once."""

from collections import Counter
from itertools import chain
from typing import TYPE_CHECKING, Any

from ..model.columns import Column
from .column_table import ColumnTable
from .spool import Spool

if TYPE_CHECKING:
    from .hashes import HashCounter

IN_MEMORY_KEYS = 100_000


class RepeatedKeys:
    """Takes keys a column at a time. Among many, equal hashes of 64 bits are taken for equal keys."""

    def __init__(self, spool: Spool[Any]) -> None:
        self._spool = spool
        self._keys = ColumnTable(spool)
        self._hashes: HashCounter | None = None

    def add(self, keys: Column) -> None:
        self._keys.append(keys)
        if self._keys.rows > IN_MEMORY_KEYS:
            from .hashes import HashCounter, hashes_of

            unhashed = [[keys]] if self._hashes else self._keys
            self._hashes = self._hashes or HashCounter(self._spool)
            for (column,) in unhashed:
                self._hashes.add(hashes_of(column))

    def count(self) -> tuple[int, str]:
        """The number of different keys that are repeated, and the first of them."""
        if not self._hashes:
            occurrences = Counter(chain.from_iterable(keys for (keys,) in self._keys))
            several = [key for key, times in occurrences.items() if times > 1]
            return len(several), several[0] if several else ""
        from .hashes import hashes_of

        repeated = self._hashes.repeated()
        examples = (keys[row] for (keys,) in self._keys for row in repeated.rows(hashes_of(keys)))
        return repeated.distinct, next(examples) if repeated.distinct else ""
