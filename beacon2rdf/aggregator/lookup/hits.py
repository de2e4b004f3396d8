"""What a visitor is told about each identifier that a search has found."""

from collections.abc import Iterable
from typing import NamedTuple

from ..index.name_search import Match, Words
from ..index.providers import ALL_SOURCES, SourceFilter
from .link_finder import Found, LinkFinder
from .link_index import LinkIndex

_MOST_KEPT = 20_000


class Hit(NamedTuple):
    """An identifier under the name of its page, with what tells it from its namesakes."""

    uri: str
    name: str
    label: str
    """The label that matched, or the name if that does too. Another label may be one dump's mistake."""
    dates: str
    sources: int


class HitFinder:
    """Looks up the page of each match. That is most of a broad search, so hits are kept until the index changes."""

    def __init__(self, index: LinkIndex) -> None:
        self._index = index
        self._finder: LinkFinder | None = None
        self._known: dict[Match, tuple[Hit, list[str]]] = {}
        """Each hit with all URIs of its page."""

    def hits_of(self, text: str, matches: Iterable[Match], wanted: SourceFilter = ALL_SOURCES) -> list[Hit]:
        """Return a hit for each page. Those without links come last, or not at all if some sources are wanted."""
        words = Words.typed_in(text)
        hits: list[Hit] = []
        seen: set[str] = set()
        with self._index.snapshot() as (db, finder):
            if finder is not self._finder or len(self._known) > _MOST_KEPT:
                self._finder, self._known = finder, {}
            # A filter is a visitor's text of any length, so it is no key.
            known = self._known if wanted == ALL_SOURCES else {}
            for match in matches:
                if match.uri in seen:
                    continue
                if match not in known:
                    if not (found := finder.find_stored(db, match.uri)):
                        continue
                    known[match] = _hit(match, found, wanted), found.uris
                hit, uris = known[match]
                if hit.label != hit.name and words.fit(hit.name):
                    hit = hit._replace(label=hit.name)
                hits.append(hit)
                seen.update(uris)
        return sorted((hit for hit in hits if hit.sources or not wanted.only), key=lambda hit: not hit.sources)


def _hit(match: Match, found: Found, wanted: SourceFilter) -> Hit:
    name = found.name or match.name
    return Hit(match.uri, name, match.name, found.dates_for(name), len(found.chosen(wanted).links))
