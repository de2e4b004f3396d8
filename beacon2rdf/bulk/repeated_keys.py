"""Counting the keys that occur more than once."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from .columns import Columns, ColumnTable
from .partitions import grouped_by_key
from .spill import Spool

IN_MEMORY_KEYS = 100_000


def count_repeated(table: ColumnTable) -> tuple[int, str]:
    """The number of different keys in the first column that occur more than once, and the least of them."""
    partitions = [table] if table.rows <= IN_MEMORY_KEYS else grouped_by_key(_suspects(table))
    count, examples = 0, []
    for partition in partitions:
        occurrences: Counter[str] = Counter()
        for keys, *_ in partition:
            occurrences.update(keys)
        repeated = [key for key, times in occurrences.items() if times > 1 and key]
        count += len(repeated)
        examples += [min(repeated)] if repeated else []
    return count, min(examples, default="")


def _suspects(table: ColumnTable) -> Iterator[Columns]:
    """The keys whose hash is repeated."""
    from .hashes import HashCounter, hashes_of

    with Spool[Any]() as spool:
        counter = HashCounter(spool)
        for keys, *_ in table:
            counter.add(hashes_of(keys))
        repeated = counter.repeated()
    for keys, *_ in table if repeated.repeats else ():
        yield [[keys[row] for row in repeated.rows(hashes_of(keys))]]
