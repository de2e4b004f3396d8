"""Cutting tables into parts that fit in memory, so that all rows with one key are in the same part.

In most files, what is said about a thing stands together. Then each stretch of the input is such a part as it is, but
for the few keys that occur in several, which their hashes show. Only those rows are spread over partitions.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from ..model.columns import text_to_column, without_rows
from .column_table import Columns, ColumnTable, Packed
from .partitions import partitioned, partitions_for
from .spool import Spool

Part = Sequence[Iterable[Columns]]
"""For each table, its chunks. They can be read more than once."""

_STRETCHES_SAMPLED = 16


def parts_to_join(
    streamed: Sequence[ColumnTable], held: Sequence[ColumnTable], spool: Spool[list[Packed]]
) -> Iterator[Part]:
    """Yield parts of the tables, by the key in their first column. Only the `held` tables' share must fit in memory."""
    tables = [*streamed, *held]
    if partitions_for(held) > 1:
        stretches = _Stretches(tables)
        if stretches.keep_keys_together(len(streamed)):
            tables = [ColumnTable(spool) for _ in tables]
            yield from stretches.without_scattered_keys(tables)
    count = partitions_for(tables[len(streamed) :])
    yield from zip(*(partitioned(table, spool, count) for table in tables), strict=True)


class _Stretches:
    """Some tables, by where their rows stood in the input."""

    def __init__(self, tables: Sequence[ColumnTable]) -> None:
        self._tables = [(table, table.places_by_stretch()) for table in tables]
        self._numbers = sorted({number for _, places in self._tables for number in places})

    def keep_keys_together(self, first_held: int) -> bool:
        """Whether, in a sample, most keys of the smaller side meet their partner in their own stretch."""
        shared = streamed = held = 0
        for number in self._numbers[:: len(self._numbers) // _STRETCHES_SAMPLED + 1]:
            chunks = self._read(number)
            streamed_keys, held_keys = _keys(chunks[:first_held]), _keys(chunks[first_held:])
            shared += len(streamed_keys & held_keys)
            streamed += len(streamed_keys)
            held += len(held_keys)
        return 2 * shared > min(streamed, held)

    def without_scattered_keys(self, scattered: Sequence[ColumnTable]) -> Iterator[Part]:
        """Yield each stretch as a part. Rows whose key is also in another stretch go into `scattered` instead."""
        from .hashes import HashCounter, hashes_of

        with Spool[Any]() as runs:
            counter = HashCounter(runs)
            for chunks in map(self._read, self._numbers):
                counter.add(hashes_of(_keys(chunks)))
            repeated = counter.repeated()

        def kept(packed: list[Packed], aside: ColumnTable) -> Iterator[Columns]:
            columns = list(map(text_to_column, packed))
            if columns and (rows := repeated.rows(hashes_of(columns[0]))):
                aside.append(*([column[row] for row in rows] for column in columns))
                columns = [without_rows(column, rows) for column in columns]
            if columns and columns[0]:
                yield columns

        for chunks in map(self._read, self._numbers):
            yield [list(kept(packed, aside)) for packed, aside in zip(chunks, scattered, strict=True)]

    def _read(self, number: int) -> list[list[Packed]]:
        return [table.at(places.get(number, ())) for table, places in self._tables]


def _keys(chunks: Sequence[list[Packed]]) -> set[str]:
    keys: set[str] = set()
    for key_column in {chunk[0] for chunk in chunks if chunk}:
        keys.update(key_column.split("\n"))
    return keys
