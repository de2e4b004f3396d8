"""Rows spread over partitions by their key, so that equal keys meet and one partition at a time is in memory."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import itemgetter
from zlib import crc32

from .column_table import Columns, ColumnTable, Packed
from .spool import Spool

IN_MEMORY_BYTES = 48 << 20
"""The size, as Python objects, up to which a table is not spread at all."""
PARTITION_BYTES = 2 << 20
"""The size of a partition, which stays in the processor's cache. Past `_MOST_PARTITIONS`, partitions grow."""
_MOST_PARTITIONS = 1024
_BYTES_PER_VALUE = 70
_CHARACTERS_PER_PIECE = 2048
_WAITING_BYTES = 32 << 20


def bytes_in_memory(values: int, characters: int) -> int:
    return characters + values * _BYTES_PER_VALUE


def partitions_for(tables: Iterable[ColumnTable]) -> int:
    """Return the number of partitions that lets each one's share of these tables fit in memory."""
    size = sum(bytes_in_memory(2 * table.rows, table.characters) for table in tables)
    return 1 if size <= IN_MEMORY_BYTES else min(size // PARTITION_BYTES + 1, _MOST_PARTITIONS)


def grouped_by_key(chunks: Iterable[Columns]) -> Iterator[ColumnTable]:
    """Yield the rows in tables that each fit in memory, with equal first columns in the same table."""
    with Spool[list[Packed]]() as spool:
        table = ColumnTable(spool)
        for columns in chunks:
            table.append(*columns)
        yield from partitioned(table, spool, partitions_for([table]))


def partitioned(table: ColumnTable, spool: Spool[list[Packed]], count: int) -> list[ColumnTable]:
    """Spread a table over `count` partitions by its first column. Rows keep their order."""
    if count == 1:
        return [table]
    partitions = [ColumnTable(spool) for _ in range(count)]
    waiting: list[list[list[bytes]]] = [[] for _ in partitions]
    size = 0

    def put_aside() -> None:
        for partition, pieces in zip(partitions, waiting, strict=True):
            if pieces:
                columns = [b"\n".join(column).decode(errors="surrogatepass") for column in zip(*pieces, strict=True)]
                partition.append_packed(columns, columns[0].count("\n") + 1)
                pieces.clear()

    for columns in table.packed(count * _CHARACTERS_PER_PIECE):
        for index, piece in _spread(columns, count):
            waiting[index].append(piece)
        size += sum(map(len, columns))
        if size > _WAITING_BYTES:
            put_aside()
            size = 0
    put_aside()
    return partitions


def _spread(packed: list[Packed], count: int) -> Iterator[tuple[int, list[bytes]]]:
    """Yield the number of each partition that gets rows of this chunk, and those rows."""
    from .numpy_import import numpy

    columns = [column.encode(errors="surrogatepass").split(b"\n") for column in packed]
    # Python's own hash differs from run to run, and so would the order of the rows.
    places = (numpy.fromiter(map(crc32, columns[0]), numpy.uint32, len(columns[0])) % count).astype(numpy.uint16)
    order = places.argsort(kind="stable")
    ends = places[order].searchsorted(numpy.arange(count + 1)).tolist()
    # One itemgetter reorders a whole column in C. The extra row makes its result a tuple even for one row.
    ordered = list(map(itemgetter(*order.tolist(), 0), columns))
    for index, (start, end) in enumerate(pairwise(ends)):
        if start < end:
            yield index, [b"\n".join(column[start:end]) for column in ordered]
