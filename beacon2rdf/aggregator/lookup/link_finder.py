"""The sources of one state of the index, and the queries that find a URI's links among them."""

import sqlite3
from collections import Counter
from typing import NamedTuple

from ...model.links import Link, link_of
from ...model.text import common_start
from ...uris.pattern import WHOLE_URI
from ..index.clusters import cluster_of
from ..index.providers import ALL_SOURCES, LinksByProvider, Provider, SourceFilter, read_providers
from .identifier_uris import IdentifierUris, Meaning

_Row = tuple[int, str, str, str, str, str, str]
_LINKS_QUERY = """SELECT source, uri, relation, target, label, hits, description FROM links
    WHERE source IN ({}) AND uri = ? ORDER BY source, position"""

_PAST_ALL_TEXT = "\x7f"


class Found(NamedTuple):
    """One thing that an identifier stands for, and its links."""

    uris: list[str]
    """The thing's own URI, and then those that are joined to it."""
    links: LinksByProvider
    is_past_cap: bool = False

    def chosen(self, sources: SourceFilter) -> "Found":
        if sources == ALL_SOURCES:
            return self
        return self._replace(
            links={provider: links for provider, links in self.links.items() if sources.takes(provider)}
        )


NOTHING = Found([], {})


class LinkFinder:
    """Knows which sources may have a URI."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self.providers = read_providers(db)
        patterns = (pattern for provider in self.providers.values() for pattern in provider.patterns)
        self.identifier_uris = IdentifierUris(patterns)
        self._same_as_sources = [source for source, provider in self.providers.items() if provider.same_as]
        self._sizes: Counter[str] | None = None
        self.edges: list[str] = []
        """The first and the last URI of each source. All between them start as both do."""
        sources_by_start: dict[str, list[str]] = {}
        for source in self.providers:
            if edges := _first_and_last_uri(db, source):
                self.edges += edges
                shared = common_start(edges)
                sources_by_start.setdefault(shared[: shared.rfind("/") + 1], []).append(str(source))
        self._queries = {start: _LINKS_QUERY.format(",".join(sources)) for start, sources in sources_by_start.items()}
        self._start_lengths = sorted(set(map(len, sources_by_start)))

    def sizes(self, db: sqlite3.Connection) -> Counter[str]:
        """Return the number of links under each pattern."""
        if self._sizes is None:
            self._sizes = Counter()
            for source, provider in self.providers.items():
                if provider.metadata and not provider.same_as:
                    self._sizes.update(_sizes_of(db, source, provider))
        return self._sizes

    def find(self, db: sqlite3.Connection, meaning: Meaning) -> Found | None:
        """Return the links of these URIs and of all that they are joined to, or None if the index knows nothing."""
        cluster = cluster_of(db, self._same_as_sources, meaning)
        is_past_cap = cluster is None
        joined = cluster[len(meaning) :] if cluster else []
        uris = [*meaning, *self.identifier_uris.with_mirrors(joined)] if joined else meaning
        rows = [row for uri in uris for query in self._queries_for(uri) for row in db.execute(query, [uri])]
        if not (rows or joined or is_past_cap):
            return None
        return Found([meaning[0], *joined], self._by_provider(rows), is_past_cap)

    def _queries_for(self, uri: str) -> list[str]:
        """Return the queries of the sources whose URIs start as this one does."""
        return [query for length in self._start_lengths if (query := self._queries.get(uri[:length]))]

    def _by_provider(self, rows: list[_Row]) -> LinksByProvider:
        found: dict[int, dict[tuple[str, ...], Link]] = {}
        for source, uri, relation, *rest in rows:
            link = link_of(uri, relation or self.providers[source].relation, *rest)
            # A provider that lists a page under both an old and a new number has it once.
            found.setdefault(source, {}).setdefault((relation, *rest), link)
        return {self.providers[source]: list(found[source].values()) for source in sorted(found, key=self._name_of)}

    def _name_of(self, source: int) -> str:
        return self.providers[source].name


def _first_and_last_uri(db: sqlite3.Connection, source: int) -> list[str]:
    query = "SELECT uri FROM links WHERE source = ? ORDER BY uri {} LIMIT 1"
    return [uri for order in ("ASC", "DESC") for (uri,) in db.execute(query.format(order), [source])]


def _sizes_of(db: sqlite3.Connection, source: int, provider: Provider) -> dict[str, int]:
    """Return a source's links by pattern: all under its PREFIX, or else counted for each authority that it has."""
    prefix, *authorities = provider.patterns
    sizes = {} if prefix == str(WHOLE_URI) else {prefix: provider.links}
    query = "SELECT count(*) FROM links WHERE source = ? AND uri >= ? AND uri < ?"
    for pattern in authorities:
        start = pattern.partition("{")[0]
        (sizes[pattern],) = db.execute(query, [source, start, start + _PAST_ALL_TEXT]).fetchone()
    return sizes
