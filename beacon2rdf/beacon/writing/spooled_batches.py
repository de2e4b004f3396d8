"""Links in a spool, until their patterns are chosen. That looks at one end at a time, so the ends are kept apart."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

from ...bulk.spool import Spool
from ...model.columns import column_to_text, known_matches, text_to_column
from ...model.links import Batch, Uris
from ...model.text import all_match
from ...uris.uri_builder import UNRESERVED_TOKEN

ColumnOutline = tuple[str, str, frozenset[str]]
"""What is known of a column without reading it: the text before and after its tokens, and what they all match."""


def _column(spool: Spool[Any], place: int, summary: ColumnOutline) -> Uris:
    before, after, matches = summary
    return Uris(text_to_column(spool.at(place), matches), before, after)


class SpooledUris:
    """The URIs at one end, which can be read any number of times."""

    def __init__(self, spool: Spool[Any]) -> None:
        self._spool = spool
        self._chunks: list[tuple[int, ColumnOutline]] = []
        self._summaries: dict[ColumnOutline, ColumnOutline] = {}

    def append(self, uris: Uris, place: int | None = None) -> int:
        """Add a column, and return its place. If the same tokens are in the spool already, `place` says where."""
        # Most tokens need no encoding. The column remembers that, so it need not be read again to prove a pattern.
        all_match(UNRESERVED_TOKEN, uris.values)
        summary = uris.before, uris.after, frozenset(known_matches(uris.values))
        place = self._spool.append(column_to_text(uris.values)) if place is None else place
        self._chunks.append((place, self._summaries.setdefault(summary, summary)))
        return place

    def __iter__(self) -> Iterator[Uris]:
        return self.without(lambda _: False)

    def without(self, is_skipped: Callable[[ColumnOutline], bool]) -> Iterator[Uris]:
        """Yield the columns, except those whose summary tells the caller enough."""
        for place, summary in self._chunks:
            if not is_skipped(summary):
                yield _column(self._spool, place, summary)

    def at(self, index: int, other_end: Uris | None = None) -> Uris:
        """Return one column. `other_end` has its tokens, if it is given."""
        place, summary = self._chunks[index]
        return Uris(other_end.values, *summary[:2]) if other_end else _column(self._spool, place, summary)


class SpooledBatches:
    """Whole batches, which can be read any number of times."""

    def __init__(self, spool: Spool[Any]) -> None:
        self.sources, self.targets = SpooledUris(spool), SpooledUris(spool)
        self._spool = spool
        self._places: list[tuple[int, bool]] = []

    def append(self, batch: Batch) -> None:
        has_same_tokens = batch.targets.values is batch.sources.values
        place = self.sources.append(batch.sources)
        self.targets.append(batch.targets, place if has_same_tokens else None)
        self._places.append((self._spool.append(replace(batch, sources=Uris([]), targets=Uris([]))), has_same_tokens))

    def __iter__(self) -> Iterator[Batch]:
        for index, (place, has_same_tokens) in enumerate(self._places):
            sources = self.sources.at(index)
            targets = self.targets.at(index, sources if has_same_tokens else None)
            yield replace(self._spool.at(place), sources=sources, targets=targets)
