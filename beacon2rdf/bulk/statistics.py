"""Counting links and triples as they pass, for the description that follows them."""

from collections.abc import Iterable, Iterator

from ..model.columns import Column
from ..model.dump import DumpMetadata, UriSpace
from ..model.links import SAYS_LINK, Batch, Uris
from ..uris.encoding import origin

_STRAYS_KEPT = 10


def with_statistics(batches: Iterable[Batch], metadata: DumpMetadata) -> Iterator[Batch]:
    for batch in filter(len, batches):
        repeated_links = sum(said & SAYS_LINK for said in batch.repeats.values())
        repeated_texts = sum(said.bit_count() for said in batch.repeats.values()) - repeated_links
        metadata.links += len(batch)
        metadata.link_triples += len(batch) - repeated_links
        metadata.text_triples += sum(map(_filled, batch.texts())) - repeated_texts
        metadata.relations |= batch.distinct_relations()
        _note_strays(metadata.sources, batch.sources)
        _note_strays(metadata.targets, batch.targets)
        yield batch


def _filled(column: Column) -> int:
    return len(column) if all(column) else len(column) - column.count("")


def _note_strays(space: UriSpace, uris: Uris) -> None:
    """Note the origins of the URIs that do not fit the pattern."""
    fit_by_construction = (uris.before, uris.after) == space.texts or not any(space.texts)
    has_too_many = "" in space.strays
    if fit_by_construction or has_too_many:
        return
    before, *inner, after = space.texts
    least = sum(map(len, space.texts))
    for uri in uris.full():
        fits = len(uri) > least and uri.startswith(before) and uri.endswith(after)
        if not (fits and all(text in uri for text in inner)):
            space.strays.add(origin(uri))
    if len(space.strays) > _STRAYS_KEPT:
        space.strays = {""}
