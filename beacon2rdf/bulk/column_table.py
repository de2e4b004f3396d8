"""Tables of text that wait in a spool, a chunk of columns at a time."""

from array import array
from collections.abc import Iterable, Iterator, Sequence

from ..model.columns import Column, column_to_text, text_to_column
from .spool import Spool

Columns = list[Column]
Packed = str
"""A column as one string, with a value in each line: a short string costs more in overhead than in text."""

_CHUNK_CHARACTERS = 1 << 17


class ColumnTable:
    """A table whose chunks can be read any number of times. Many tables may share one spool."""

    def __init__(self, spool: Spool[list[Packed]]) -> None:
        self._spool = spool
        self._places = array("Q")
        self._stretches = array("I")
        self.rows = 0
        self.characters = 0

    def append(self, *columns: Sequence[str], stretch: int = 0) -> None:
        """Add a chunk. Chunks of several tables that stood close together in the input have the same `stretch`."""
        if columns[0]:
            self.append_packed(list(map(column_to_text, columns)), len(columns[0]), stretch)

    def append_packed(self, columns: list[Packed], rows: int, stretch: int = 0) -> None:
        self._stretches.append(stretch)
        self._places.append(self._spool.append(columns))
        self.rows += rows
        self.characters += sum(map(len, columns))

    def places_by_stretch(self) -> dict[int, list[int]]:
        places: dict[int, list[int]] = {}
        for stretch, place in zip(self._stretches, self._places, strict=True):
            places.setdefault(stretch, []).append(place)
        return places

    def at(self, places: Iterable[int]) -> list[Packed]:
        """Return the chunks at these places as one."""
        return _as_one(map(self._spool.at, places))

    def packed(self, characters: int) -> Iterator[list[Packed]]:
        """Yield the chunks, with small ones joined up to this size: handling a chunk may cost more than its rows do."""
        waiting: list[list[Packed]] = []
        size = 0
        for columns in map(self._spool.at, self._places):
            waiting.append(columns)
            size += sum(map(len, columns))
            if size >= characters:
                yield _as_one(waiting)
                waiting, size = [], 0
        if waiting:
            yield _as_one(waiting)

    def __iter__(self) -> Iterator[Columns]:
        return (list(map(text_to_column, columns)) for columns in self.packed(_CHUNK_CHARACTERS))


def _as_one(chunks: Iterable[list[Packed]]) -> list[Packed]:
    return list(map("\n".join, zip(*chunks, strict=True)))
