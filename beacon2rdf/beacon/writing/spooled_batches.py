"""Links in a spool, until their patterns are chosen. That looks at one end at a time, so the ends are kept apart."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from ...bulk.spool import Spool
from ...model.columns import column_to_text, text_to_column
from ...model.links import Batch, Uris


class SpooledUris:
    """The URIs at one end, which can be read any number of times."""

    def __init__(self, spool: Spool[Any]) -> None:
        self._spool = spool
        self._places: list[int] = []

    def append(self, uris: Uris) -> None:
        self._places.append(self._spool.append((column_to_text(uris.values), uris.before, uris.after)))

    def __iter__(self) -> Iterator[Uris]:
        return (Uris(text_to_column(values), *frame) for values, *frame in map(self._spool.at, self._places))


class SpooledBatches:
    """Whole batches, which can be read any number of times."""

    def __init__(self, spool: Spool[Any]) -> None:
        self.sources, self.targets = SpooledUris(spool), SpooledUris(spool)
        self._spool = spool
        self._places: list[int] = []

    def append(self, batch: Batch) -> None:
        self.sources.append(batch.sources)
        self.targets.append(batch.targets)
        self._places.append(self._spool.append(replace(batch, sources=Uris([]), targets=Uris([]))))

    def __iter__(self) -> Iterator[Batch]:
        for place, sources, targets in zip(self._places, self.sources, self.targets, strict=True):
            yield replace(self._spool.at(place), sources=sources, targets=targets)
