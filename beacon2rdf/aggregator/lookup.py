"""Reading from the link index."""

import heapq
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import groupby
from pathlib import Path

from ..uris.pattern import WHOLE_URI, Pattern
from .index_file import IndexReader, connect
from .link_finder import NOTHING, Found, LinkFinder
from .providers import Provider
from .schema import explained


class LinkIndex:
    """A link index, open for look-ups."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._reader = IndexReader(path)
        self._sources: LinkFinder | None = None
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
            for reading in filter(
                None, sources.spellings.readings(identifier, lambda pattern: sources.sizes(db)[pattern])
            ):
                if not any(reading[0] in known.uris for known in found) and (one := sources.find(db, reading)):
                    found.append(one)
                if len(found) == most:
                    break
        return found

    def usual_pattern(self) -> tuple[Pattern, bool]:
        """The pattern of most source URIs, if a dump can have it as PREFIX; and whether all fit it."""
        with self._snapshot() as (db, sources):
            total = sum(provider.links for provider in sources.providers.values() if not provider.same_as)
            sizes = sources.sizes(db).most_common(1)
        for written, links in sizes:
            pattern = Pattern.parse(written)
            before, *rest = pattern.texts
            fits_all = all(uri.startswith(before) for uri in sources.edges)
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
    def _snapshot(self) -> Iterator[tuple[sqlite3.Connection, LinkFinder]]:
        with self._reader.snapshot() as db:
            if not self._sources or self._version != self._reader.version:
                self._sources, self._version = LinkFinder(db), self._reader.version
            yield db, self._sources
