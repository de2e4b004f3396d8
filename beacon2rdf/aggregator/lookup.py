"""Reading from the link index."""

import heapq
import sqlite3
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from ..model.links import Link, link_of
from ..uris.authorities import GND
from ..uris.pattern import WHOLE_URI, Pattern
from .index_file import IndexReader, connect
from .joins import cluster_of
from .providers import ALL_SOURCES, Choice, LinksByProvider, Provider, read_providers
from .schema import explained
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


class LinkIndex:
    """A link index, open for look-ups."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._reader = IndexReader(path)
        self._sources: _Sources | None = None
        self._version: object = None

    def close(self) -> None:
        self._reader.close()

    def providers(self) -> list[Provider]:
        with self._snapshot() as (_, sources):
            return list(sources.providers.values())

    def find(self, identifier: str) -> Found:
        return next(iter(self.find_all(identifier, 1)), NOTHING)

    def find_all(self, identifier: str, most: int | None = None) -> list[Found]:
        """What a full URI or a bare identifier may stand for: the GND's first, then by the size of the pattern."""
        found: list[Found] = []
        with self._snapshot() as (db, sources):
            for reading in sources.in_order(db, sources.spellings.readings(identifier)):
                if not any(reading.uris[0] in known.uris for known in found) and (one := sources.find(db, reading)):
                    found.append(one)
                if len(found) == most:
                    break
        return found

    def usual_pattern(self) -> tuple[Pattern, bool]:
        """The pattern of most source URIs, if a dump can have it as PREFIX; and whether all fit it."""
        with self._snapshot() as (db, sources):
            edge = "SELECT uri FROM links WHERE source = ? ORDER BY uri {} LIMIT 1"
            queries = [(edge.format(way), [source]) for source in sources.providers for way in ("ASC", "DESC")]
            edges = [uri for query in queries for (uri,) in db.execute(*query)]
            total = sum(provider.links for provider in sources.providers.values() if not provider.same_as)
            sizes = sources.sizes(db).most_common(1)
        for written, links in sizes:
            pattern = Pattern.parse(written)
            before, *rest = pattern.texts
            fits_all = all(uri.startswith(before) for uri in edges)
            # Under {+ID}, a reader would glue a full URL into the pattern.
            admits_others = 2 * links > total and not any(pattern.reserved)
            if before and len(rest) == 1 and (fits_all or admits_others):
                return pattern, fits_all
        return WHOLE_URI, True

    def identifiers(self) -> Iterator[tuple[str, int]]:
        """Every source URI in order, with its number of links. Has a connection of its own, for use in a thread."""
        with closing(connect(self.path, writable=False)) as db, explained(self.path):
            db.execute("BEGIN")
            sources = db.execute("SELECT id FROM sources").fetchall()
            cursors = [db.execute("SELECT uri FROM links WHERE source = ? ORDER BY uri", source) for source in sources]
            for (uri,), group in groupby(heapq.merge(*cursors)):
                yield uri, sum(1 for _ in group)

    @contextmanager
    def _snapshot(self) -> Iterator[tuple[sqlite3.Connection, "_Sources"]]:
        with self._reader.snapshot() as db:
            if not self._sources or self._version != self._reader.version:
                self._sources, self._version = _Sources(read_providers(db)), self._reader.version
            yield db, self._sources


class _Sources:
    """The sources of one state of the index, and which of them may know a URI."""

    def __init__(self, providers: dict[int, Provider]) -> None:
        self.providers = providers
        self.spellings = Spellings(pattern for provider in providers.values() for pattern in provider.patterns)
        self._joining = [source for source, provider in providers.items() if provider.same_as]
        self._sizes: Counter[str] | None = None
        by_start: dict[str, list[str]] = {}
        for source, provider in providers.items():
            if provider.metadata and not provider.same_as:
                start = "" if provider.metadata.sources.strays else Pattern.parse(provider.patterns[0]).texts[0]
                by_start.setdefault(start, []).append(str(source))
        query = """SELECT source, uri, relation, target, label, hits, description FROM links
            WHERE source IN ({}) AND uri = ? ORDER BY source, position"""
        self._queries = [(start, query.format(",".join(sources))) for start, sources in by_start.items()]

    def in_order(self, db: sqlite3.Connection, readings: list[Reading]) -> Iterator[Reading]:
        yield from (reading for reading in readings if reading.pattern in ("", GND.pattern))
        others = [reading for reading in readings if reading.pattern not in ("", GND.pattern)]
        yield from sorted(others, key=lambda reading: -self.sizes(db)[reading.pattern]) if others[1:] else others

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
        cluster = cluster_of(db, self._joining, reading.uris)
        joined = (cluster or [])[len(reading.uris) :]
        rows: list[_Row] = []
        for uri in [*reading.uris, *self.spellings.with_mirrors(joined)] if joined else reading.uris:
            for start, query in self._queries:
                rows += db.execute(query, [uri]) if uri.startswith(start) else ()
        if not (rows or joined or cluster is None):
            return None
        # A provider that lists a page under both an old and a new number has it once.
        found: dict[int, dict[tuple[str, ...], Link]] = {}
        for row in rows:
            source, uri, relation, target, label, hits, description = row
            link = link_of(uri, relation or self.providers[source].relation, target, label, hits, description)
            found.setdefault(source, {}).setdefault(row[2:], link)
        links = {self.providers[source]: list(found[source].values()) for source in sorted(found, key=self._name_of)}
        return Found([reading.uris[0], *joined], links, cluster is None)

    def _name_of(self, source: int) -> str:
        return self.providers[source].name
