"""What a visitor is told about each identifier that a search has found."""

from collections.abc import Iterable
from typing import NamedTuple

from ..index.name_search import Match
from ..index.providers import ALL_SOURCES, SourceFilter
from .link_index import LinkIndex


class Hit(NamedTuple):
    """An identifier under the name of its page, with what tells it from its namesakes."""

    uri: str
    name: str
    label: str
    """The label that matched."""
    dates: str
    sources: int


def hits_of(matches: Iterable[Match], index: LinkIndex, wanted: SourceFilter = ALL_SOURCES) -> list[Hit]:
    """Return a hit for each page. Those without links come last, or not at all if some sources are wanted."""
    hits: list[Hit] = []
    seen: set[str] = set()
    with index.snapshot() as (db, finder):
        for match in matches:
            if match.uri not in seen and (found := finder.find_stored(db, match.uri)):
                seen.update(found.uris)
                name = found.name or match.name
                hits.append(Hit(match.uri, name, match.name, found.dates_for(name), len(found.chosen(wanted).links)))
    return sorted((hit for hit in hits if hit.sources or not wanted.only), key=lambda hit: not hit.sources)
