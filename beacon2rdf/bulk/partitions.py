"""Rows spread over partitions by their key, so that equal keys meet and one partition at a time is in memory."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import itemgetter
from zlib import crc32

from .columns import Columns, ColumnTable, Packed
from .spill import Spool

IN_MEMORY_BYTES = 48 << 20
"""As Python objects. Less than this is not spread at all."""
PARTITION_BYTES = 2 << 20
"""A partition of this size stays in the processor's cache. Past `_MOST_PARTITIONS` they grow."""
_MOST_PARTITIONS = 1024
_BYTES_PER_VALUE = 70
_CHARACTERS_PER_PIECE = 2048
_WAITING_BYTES = 32 << 20


def bytes_in_memory(values: int, characters: int) -> int:
    return characters + values * _BYTES_PER_VALUE


def partitions_for(tables: Iterable[ColumnTable]) -> int:
    """The number that lets these tables be searched by key."""
    size = sum(bytes_in_memory(2 * table.rows, table.characters) for table in tables)
    return 1 if size <= IN_MEMORY_BYTES else min(size // PARTITION_BYTES + 1, _MOST_PARTITIONS)


def grouped_by_key(chunks: Iterable[Columns]) -> Iterator[ColumnTable]:
    with Spool[list[Packed]]() as spool:
        table = ColumnTable(spool)
        for columns in chunks:
            table.append(*columns)
        yield from partitioned(table, spool, partitions_for([table]))


def partitioned(table: ColumnTable, spool: Spool[list[Packed]], count: int) -> list[ColumnTable]:
    """The key is the first column, and rows keep their order."""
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
        if (size := size + sum(map(len, columns))) > _WAITING_BYTES:
            put_aside()
            size = 0
    put_aside()
    return partitions


def _spread(packed: list[Packed], count: int) -> Iterator[tuple[int, list[bytes]]]:
    from .engine import numpy

    columns = [column.encode(errors="surrogatepass").split(b"\n") for column in packed]
    # Python's own hash differs from run to run, and so would the order of the rows.
    places = (numpy.fromiter(map(crc32, columns[0]), numpy.uint32, len(columns[0])) % count).astype(numpy.uint16)
    order = places.argsort(kind="stable")
    ends = places[order].searchsorted(numpy.arange(count + 1)).tolist()
    # The extra row makes the result a tuple even for one row.
    ordered = list(map(itemgetter(*order.tolist(), 0), columns))
    for index, (start, end) in enumerate(pairwise(ends)):
        if start < end:
            yield index, [b"\n".join(column[start:end]) for column in ordered]
