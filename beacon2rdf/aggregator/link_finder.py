"""The sources of one state of the index, and the queries that find a URI's links among them."""

import sqlite3
from collections import Counter
from typing import NamedTuple

from ..model.links import Link, link_of
from ..model.text import common_start
from ..uris.pattern import WHOLE_URI
from .joins import cluster_of
from .providers import ALL_SOURCES, Choice, LinksByProvider, read_providers
from .spellings import Reading, Spellings

_Row = tuple[int, str, str, str, str, str, str]
_PAST_ALL_TEXT = "\x7f"


class Found(NamedTuple):
    """One thing that an identifier stands for, and its links."""

    uris: list[str]
    """Its own first, then those that are joined to it."""
    links: LinksByProvider
    is_past_cap: bool = False

    def chosen(self, choice: Choice) -> "Found":
        if choice == ALL_SOURCES:
            return self
        return self._replace(
            links={provider: links for provider, links in self.links.items() if choice.takes(provider)}
        )


NOTHING = Found([], {})


class LinkFinder:
    """Knows which sources may have a URI."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self.providers = providers = read_providers(db)
        self.spellings = Spellings(pattern for provider in providers.values() for pattern in provider.patterns)
        self._joining = [source for source, provider in providers.items() if provider.same_as]
        self._sizes: Counter[str] | None = None
        self.edges: list[str] = []
        """The first and the last URI of each source. All between them start as both do."""
        edge = "SELECT uri FROM links WHERE source = ? ORDER BY uri {} LIMIT 1"
        by_start: dict[str, list[str]] = {}
        for source in providers:
            if own := [uri for way in ("ASC", "DESC") for (uri,) in db.execute(edge.format(way), [source])]:
                self.edges += own
                shared = common_start(own)
                by_start.setdefault(shared[: shared.rfind("/") + 1], []).append(str(source))
        query = """SELECT source, uri, relation, target, label, hits, description FROM links
            WHERE source IN ({}) AND uri = ? ORDER BY source, position"""
        self._queries = {start: query.format(",".join(sources)) for start, sources in by_start.items()}
        self._start_lengths = sorted(set(map(len, by_start)))

    def sizes(self, db: sqlite3.Connection) -> Counter[str]:
        """The number of links under each pattern."""
        if self._sizes is None:
            self._sizes = Counter()
            query = "SELECT count(*) FROM links WHERE source = ? AND uri >= ? AND uri < ?"
            for source, provider in self.providers.items():
                own, *sampled = provider.patterns if provider.metadata and not provider.same_as else [""]
                if own and own != str(WHOLE_URI):
                    self._sizes[own] += provider.links
                for pattern in sampled:
                    start = pattern.partition("{")[0]
                    self._sizes[pattern] += db.execute(query, [source, start, start + _PAST_ALL_TEXT]).fetchone()[0]
        return self._sizes

    def find(self, db: sqlite3.Connection, reading: Reading) -> Found | None:
        cluster = cluster_of(db, self._joining, reading)
        joined = (cluster or [])[len(reading) :]
        rows: list[_Row] = []
        for uri in [*reading, *self.spellings.with_mirrors(joined)] if joined else reading:
            for query in filter(None, (self._queries.get(uri[:length]) for length in self._start_lengths)):
                rows += db.execute(query, [uri])
        if not (rows or joined or cluster is None):
            return None
        # A provider that lists a page under both an old and a new number has it once.
        found: dict[int, dict[tuple[str, ...], Link]] = {}
        for row in rows:
            source, uri, relation, target, label, hits, description = row
            link = link_of(uri, relation or self.providers[source].relation, target, label, hits, description)
            found.setdefault(source, {}).setdefault(row[2:], link)
        links = {self.providers[source]: list(found[source].values()) for source in sorted(found, key=self._name_of)}
        return Found([reading[0], *joined], links, cluster is None)

    def _name_of(self, source: int) -> str:
        return self.providers[source].name
