"""Meaning from the link index."""

import heapq
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import groupby
from pathlib import Path

from ...uris.pattern import WHOLE_URI, Pattern
from ..index.database import IndexReader, connect
from ..index.providers import Provider
from ..index.schema import explained
from .link_finder import NOTHING, Found, LinkFinder


class LinkIndex:
    """A link index, open for look-ups."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._reader = IndexReader(path)
        self._finder: LinkFinder | None = None
        self._version: object = None

    def close(self) -> None:
        self._reader.close()

    def providers(self) -> list[Provider]:
        with self._snapshot() as (_, finder):
            return list(finder.providers.values())

    def find(self, identifier: str) -> Found:
        return next(iter(self.find_all(identifier, 1)), NOTHING)

    def find_all(self, identifier: str, most: int | None = None) -> list[Found]:
        """Return the things that a full URI or a bare identifier may stand for, the likeliest first."""
        found: list[Found] = []
        with self._snapshot() as (db, finder):
            meanings = finder.identifier_uris.meanings(identifier, lambda pattern: finder.sizes(db)[pattern])
            for meaning in filter(None, meanings):
                is_new = not any(meaning[0] in known.uris for known in found)
                if is_new and (thing := finder.find(db, meaning)):
                    found.append(thing)
                if len(found) == most:
                    break
        return found

    def usual_pattern(self) -> tuple[Pattern, bool]:
        """Return the pattern of most source URIs if a dump can have it as PREFIX, and whether all URIs fit it."""
        with self._snapshot() as (db, finder):
            total = sum(provider.links for provider in finder.providers.values() if not provider.same_as)
            sizes = finder.sizes(db).most_common(1)
        for written, links in sizes:
            pattern = Pattern.parse(written)
            before, *rest = pattern.texts
            fits_all = all(uri.startswith(before) for uri in finder.edges)
            # Under {+ID}, a reader would glue a full URL into the pattern.
            admits_others = 2 * links > total and not any(pattern.reserved)
            if before and len(rest) == 1 and (fits_all or admits_others):
                return pattern, fits_all
        return WHOLE_URI, True

    def identifiers(self) -> Iterator[tuple[str, int]]:
        """Yield every source URI in order, with its number of links. It has its own connection, for use in a thread."""
        with closing(connect(self.path, writable=False)) as db, explained(self.path):
            db.execute("BEGIN")
            sources = db.execute("SELECT id FROM sources").fetchall()
            cursors = [db.execute("SELECT uri FROM links WHERE source = ? ORDER BY uri", source) for source in sources]
            for (uri,), group in groupby(heapq.merge(*cursors)):
                yield uri, sum(1 for _ in group)

    @contextmanager
    def _snapshot(self) -> Iterator[tuple[sqlite3.Connection, LinkFinder]]:
        with self._reader.snapshot() as db:
            if not self._finder or self._version != self._reader.version:
                self._finder, self._version = LinkFinder(db), self._reader.version
            yield db, self._finder
