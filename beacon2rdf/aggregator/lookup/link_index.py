"""The link index, for those who look something up."""

import heapq
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import groupby
from operator import itemgetter
from pathlib import Path

from ...uris.authorities import GND
from ...uris.pattern import WHOLE_URI, Pattern
from ..index.database import IndexReader, connect
from ..index.providers import Provider, read_providers
from ..index.schema import explained
from .identifier_uris import IdentifierUris
from .link_finder import NOTHING, Found, LinkFinder


class LinkIndex:
    """A link index, open for look-ups."""

    def __init__(self, path: Path, is_mapped: bool = True) -> None:
        self.path = path
        self._reader = IndexReader(path, is_mapped)
        self._finder: LinkFinder | None = None
        self._version: object = None

    def close(self) -> None:
        self._reader.close()

    def providers(self) -> list[Provider]:
        with self.snapshot() as (_, finder):
            return list(finder.providers.values())

    def identifier_uris(self) -> IdentifierUris:
        with self.snapshot() as (_, finder):
            return finder.identifier_uris

    def find(self, identifier: str) -> Found:
        return next(iter(self.find_all(identifier, 1)), NOTHING)

    def find_all(self, identifier: str, most: int | None = None) -> list[Found]:
        """Return the things that a full URI or a bare identifier may stand for, the likeliest first."""
        with self.snapshot() as (db, finder):
            return finder.find_all(db, identifier, most)

    def usual_pattern(self) -> tuple[Pattern, bool]:
        """Return the pattern of most source URIs if a dump can have it as PREFIX, and whether bare tokens are safe.

        They are if each leads to its own page. Beside other patterns, only a GND number is sure to.
        """
        with self.snapshot() as (db, finder):
            total = sum(provider.links for provider in finder.providers.values() if provider.shows_links)
            sizes = finder.sizes(db).most_common(1)
        for written, links in sizes:
            pattern = Pattern.parse(written)
            before, *rest = pattern.texts
            fits_all = all(uri.startswith(before) for uri in finder.edges)
            # Under {+ID}, a reader would glue a full URL into the pattern.
            admits_others = 2 * links > total and not any(pattern.reserved)
            if before and len(rest) == 1 and (fits_all or admits_others):
                return pattern, written == GND.pattern or (fits_all and not finder.identifier_uris.has_gnd)
        return WHOLE_URI, True

    def identifiers(self) -> Iterator[tuple[str, int]]:
        """Yield every source URI in order, with its number of links. It has its own connection, for use in a thread."""
        with closing(connect(self.path, writable=False)) as db, explained(self.path):
            db.execute("BEGIN")
            query = "SELECT uri, ?, target FROM links WHERE source = ? ORDER BY uri"
            sources = [source for source, provider in read_providers(db).items() if provider.shows_links]
            cursors = [db.execute(query, place_and_source) for place_and_source in enumerate(sources)]
            for uri, rows in groupby(heapq.merge(*cursors), itemgetter(0)):
                first_place: dict[str, int] = {}
                yield uri, sum(first_place.setdefault(target, place) == place for _, place, target in rows)

    @contextmanager
    def snapshot(self) -> Iterator[tuple[sqlite3.Connection, LinkFinder]]:
        """Hold one state of the index, whatever a harvest commits meanwhile."""
        with self._reader.snapshot() as db:
            if not self._finder or self._version != self._reader.version:
                self._finder, self._version = LinkFinder(db), self._reader.version
            yield db, self._finder
