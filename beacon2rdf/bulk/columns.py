"""Tables of text that wait in a spool, a chunk of columns at a time."""

from collections.abc import Iterator, Sequence

from .spill import Spool

Columns = list[list[str]]
Packed = str | list[str]

_SEPARATOR = "\0"


def pack(column: Sequence[str]) -> Packed:
    """As one string where that is safe, since a short string costs more in overhead than in text."""
    joined = _SEPARATOR.join(column)
    return joined if joined.count(_SEPARATOR) == len(column) - 1 else list(column)


def packed_to_column(packed: Packed) -> list[str]:
    return packed.split(_SEPARATOR) if isinstance(packed, str) else packed


class ColumnTable:
    """Chunks that can be read any number of times. Many tables may share one spool."""

    def __init__(self, spool: Spool[list[Packed]]) -> None:
        self._spool = spool
        self._places: list[int] = []
        self.rows = 0
        self.characters = 0

    def append(self, *columns: Sequence[str]) -> None:
        if columns[0]:
            packed = list(map(pack, columns))
            self._places.append(self._spool.append(packed))
            self.rows += len(columns[0])
            self.characters += sum(len(column if isinstance(column, str) else "".join(column)) for column in packed)

    def __iter__(self) -> Iterator[Columns]:
        return (list(map(packed_to_column, self._spool.at(place))) for place in self._places)
