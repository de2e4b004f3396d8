"""Writing to the link index."""

import json
import re
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ..model.dump import Dump, DumpMetadata, chunked, has_shrunk, metadata_of, take_batches
from ..model.errors import AccessError
from ..model.links import Batch, Uris
from ..model.meta import relation_of
from ..uris.authorities import authority_around, canonical, identify
from ..uris.encoding import encode_reserved
from ..uris.pattern import Pattern
from .schema import connect, explained, metadata_to_json

_ROWS_PER_STATEMENT = 50
_EMPTY = "''"


class SourceVersion(NamedTuple):
    """What tells whether a source has changed."""

    settings: str | None = None
    digest: str | None = None
    etag: str | None = None
    last_modified: str | None = None


class IndexedSource(NamedTuple):
    """What the index holds of a source."""

    links: int = 0
    findings: int = 0
    version: SourceVersion = SourceVersion()


class Shrunk(AccessError):
    """The new dump has under half the links of the old."""


class Indexer:
    """A link index, open for writing."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._db = connect(path, writable=True)
        with explained(path):
            self._db.executescript(
                """PRAGMA synchronous = NORMAL; PRAGMA cache_size = -65536; PRAGMA journal_size_limit = 67108864;
                PRAGMA temp.cache_size = -65536;
                CREATE TEMP TABLE staged (uri, relation, target, label, hits, description);"""
            )

    def close(self) -> None:
        self._db.close()

    def known(self) -> dict[str, IndexedSource]:
        with explained(self._path):
            rows = self._db.execute("SELECT name, links, findings, settings, digest, etag, last_modified FROM sources")
            return {row[0]: IndexedSource(row[1], row[2], SourceVersion(*row[3:])) for row in rows}

    def replace(self, name: str, dump: Dump, version: SourceVersion, force: bool) -> IndexedSource:
        """Read the dump to its end first; only then swap the links, in one transaction."""
        metadata = metadata_of(dump)
        with self._transaction("DEFERRED") as db:
            db.execute("DELETE FROM staged")
            for batch in take_batches(dump):
                _stage(db, batch, relation_of(dump.meta))
        with self._transaction() as db:
            source = self._record(name, "ok", "", version)
            (old,) = db.execute("SELECT links FROM sources WHERE id = ?", [source]).fetchone()
            if has_shrunk(old, metadata.links) and not force:
                raise Shrunk(f"{metadata.links:,} links, under half of the {old:,} before; --force accepts that")
            db.execute("DELETE FROM links WHERE source = ?", [source])
            db.execute(
                """INSERT INTO links SELECT ?, uri, rowid, relation, target, label, hits, description
                FROM staged ORDER BY uri""",
                [source],
            )
            new = IndexedSource(metadata.links, dump.findings.counts.total(), version)
            db.execute(
                "UPDATE sources SET changed = checked, links = ?, findings = ?, patterns = ?, profile = ? WHERE id = ?",
                [new.links, new.findings, json.dumps(_patterns(metadata)), metadata_to_json(metadata), source],
            )
        return new

    def record(self, name: str, status: str, problem: str = "", version: SourceVersion | None = None) -> None:
        """Note an attempt that left the links as they were."""
        with self._transaction():
            self._record(name, status, problem, version)

    def remove(self, name: str) -> None:
        with self._transaction() as db:
            db.execute("DELETE FROM links WHERE source = (SELECT id FROM sources WHERE name = ?)", [name])
            db.execute("DELETE FROM sources WHERE name = ?", [name])

    def _record(self, name: str, status: str, problem: str, version: SourceVersion | None) -> int:
        db = self._db
        db.execute("INSERT OR IGNORE INTO sources (name) VALUES (?)", [name])
        source: int = db.execute("SELECT id FROM sources WHERE name = ?", [name]).fetchone()[0]
        db.execute(
            "UPDATE sources SET status = ?, problem = ?, checked = ? WHERE id = ?",
            [status, problem, time.time(), source],
        )
        if version:
            db.execute(
                "UPDATE sources SET settings = ?, digest = ?, etag = ?, last_modified = ? WHERE id = ?",
                [*version, source],
            )
        return source

    @contextmanager
    def _transaction(self, kind: str = "IMMEDIATE") -> Iterator[sqlite3.Connection]:
        with explained(self._path), self._db:
            self._db.execute(f"BEGIN {kind}")
            yield self._db


def _stage(db: sqlite3.Connection, batch: Batch, usual_relation: str) -> None:
    """Many rows to a statement, and no empty columns: SQLite spends its time on steps and parameters."""
    relations = [] if batch.relations == usual_relation else batch.relation_column()
    columns = [_canonical(batch.sources), relations, batch.targets.full(), *batch.texts()]
    row = f"({', '.join('?' if column else _EMPTY for column in columns)})"
    columns = [column for column in columns if column]
    values = list(chain.from_iterable(zip(*columns, strict=True)))
    size = len(columns) * _ROWS_PER_STATEMENT
    whole = len(values) - len(values) % size
    many = f"INSERT INTO staged VALUES {', '.join([row] * _ROWS_PER_STATEMENT)}"
    db.executemany(many, (values[start : start + size] for start in range(0, whole, size)))
    db.executemany(f"INSERT INTO staged VALUES {row}", chunked(values[whole:], len(columns)))


def _canonical(uris: Uris) -> list[str]:
    authority = authority_around(uris.before, uris.after)
    if authority and re.fullmatch(f"(?:(?:{authority.identifier})\n)*+", "\n".join(uris.values) + "\n"):
        return Uris(uris.values, authority.before, authority.after).full()
    return [canonical(uri if uri.isascii() else encode_reserved(uri)) for uri in uris.full()]


def _patterns(metadata: DumpMetadata) -> list[str]:
    """What bare identifiers are tried against: PREFIX, or else the authorities that the sources are from."""
    pattern = Pattern.parse(metadata.meta.get("PREFIX", ""))
    if not pattern.is_whole_uri:
        authority = authority_around(pattern.texts[0], pattern.texts[-1])
        return [authority.pattern if authority else str(pattern)]
    return [str(pattern), *sorted({found[0].pattern for link in metadata.sample if (found := identify(link.source))})]
