"""Writing to the link index."""

import json
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from ...model.chunks import chunked
from ...model.columns import with_values
from ...model.dump import Dump, DumpMetadata, has_lost_half, metadata_of, take_batches
from ...model.errors import AccessError
from ...model.links import Batch, Uris
from ...model.meta import Meta, relation_of
from ...uris.authorities import authority_around, canonical, identify
from ...uris.encoding import encode_reserved
from ...uris.pattern import Pattern
from ...uris.plain_tokens import PlainTokens
from ..index.clusters import oversized_clusters
from ..index.database import connect, empty_log, forget_writes, note_write, state_of
from ..index.name_search import index_names
from ..index.providers import read_providers
from ..index.schema import (
    FORMAT_1,
    FORMAT_1_TO_2,
    FORMAT_VERSION,
    TABLES_BY_SOURCE,
    explained,
    format_of,
    metadata_to_json,
    run_script,
)

_ROWS_PER_STATEMENT = 50
_EMPTY = "''"
_SECONDS_FOR_LOOK_UPS = 0.1
_SECONDS_FOR_READERS = 5
_COPY_LINKS = [
    "INSERT INTO links SELECT ?, uri, rowid, relation, target, label, hits, description FROM staged ORDER BY uri"
]
_COPY_JOINS = [
    "INSERT OR IGNORE INTO joins SELECT ?, uri, target FROM staged WHERE uri != target ORDER BY uri",
    "INSERT OR IGNORE INTO joins SELECT ?, target, uri FROM staged WHERE uri != target ORDER BY target",
]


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
    same_as: bool = False
    version: SourceVersion = SourceVersion()


class Shrunk(AccessError):
    """The new dump has under half the links of the old."""


class Indexer:
    """A link index, open for writing."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._db = connect(path, writable=True)
        self._file = state_of(path)
        self._is_log_empty = False
        try:
            self._prepare()
        except BaseException:
            self._db.close()
            raise

    def close(self) -> None:
        with closing(self._db), explained(self._path):
            if not self._is_log_empty and not self._is_replaced():
                empty_log(self._db, _SECONDS_FOR_READERS)

    def _prepare(self) -> None:
        with explained(self._path):
            is_new = not self._db.execute("SELECT 1 FROM sqlite_master").fetchone()
            version = 0 if is_new else format_of(self._db, self._path)
            # Write-ahead logging lets the server read while a harvest writes. Backups may have lost the setting.
            self._db.executescript(
                """PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 67108864;
                PRAGMA cache_size = -65536; PRAGMA temp.cache_size = -65536;
                CREATE TEMP TABLE staged (uri, relation, target, label, hits, description);"""
            )
        if version < FORMAT_VERSION:
            self._migrate()

    def _migrate(self) -> None:
        """Bring the index to the current format in one transaction, so that a killed run leaves the old one whole.

        A new index takes the same steps.
        """
        with explained(self._path), self._db as db:
            db.execute("BEGIN IMMEDIATE")
            if not db.execute("SELECT 1 FROM sqlite_master").fetchone():
                run_script(db, FORMAT_1)
            if format_of(db, self._path) == 1:
                run_script(db, FORMAT_1_TO_2)
                for source, provider in read_providers(db).items():
                    self._index_names(source, provider.meta)
            note_write(db)

    def known(self) -> dict[str, IndexedSource]:
        with explained(self._path):
            columns = "name, links, findings, same_as, settings, digest, etag, last_modified"
            rows = self._db.execute(f"SELECT {columns} FROM sources")
            return {row[0]: IndexedSource(row[1], row[2], bool(row[3]), SourceVersion(*row[4:])) for row in rows}

    def replace(self, name: str, dump: Dump, version: SourceVersion, same_as: bool, force: bool) -> IndexedSource:
        """Read the dump to its end, and only then swap the source's links, in one transaction."""
        metadata = metadata_of(dump)
        with explained(self._path), self._db as db:
            db.execute("BEGIN")
            db.execute("DELETE FROM staged")
            for batch in take_batches(dump):
                _stage(db, _columns_of_joins(batch) if same_as else _columns_of_links(batch, relation_of(dump.meta)))
        with self._transaction() as db:
            source = self._record(name, "ok", "", version)
            (old,) = db.execute("SELECT links FROM sources WHERE id = ?", [source]).fetchone()
            if has_lost_half(old, metadata.links) and not force:
                raise Shrunk(f"{metadata.links:,} links, under half of the {old:,} before; --force accepts that")
            self._clear(source)
            for statement in _COPY_JOINS if same_as else _COPY_LINKS:
                db.execute(statement, [source])
            self._index_names(source, dump.meta)
            new = IndexedSource(metadata.links, dump.findings.without_advice().counts.total(), same_as, version)
            db.execute(
                """UPDATE sources SET changed = checked, links = ?, findings = ?, same_as = ?, patterns = ?, profile = ?
                WHERE id = ?""",
                [*new[:3], json.dumps(_patterns(metadata, same_as)), metadata_to_json(metadata), source],
            )
        return new

    def oversized_clusters(self) -> list[tuple[str, int]]:
        with explained(self._path), self._db as db:
            db.execute("BEGIN")
            return oversized_clusters(db)

    def record(self, name: str, status: str, problem: str = "", version: SourceVersion | None = None) -> None:
        """Note an attempt that left the links as they were."""
        with self._transaction():
            self._record(name, status, problem, version)

    def remove(self, name: str) -> None:
        with self._transaction() as db:
            for (source,) in db.execute("SELECT id FROM sources WHERE name = ?", [name]).fetchall():
                self._clear(source)
                db.execute("DELETE FROM sources WHERE id = ?", [source])

    def _clear(self, source: int) -> None:
        for table in TABLES_BY_SOURCE:
            self._db.execute(f"DELETE FROM {table} WHERE source = ?", [source])

    def _index_names(self, source: int, meta: Meta) -> None:
        generic = index_names(self._db, source, meta)
        self._db.execute("UPDATE sources SET stock_labels = ? WHERE id = ?", [json.dumps(generic), source])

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
    def _transaction(self) -> Iterator[sqlite3.Connection]:
        if self._is_replaced():
            raise AccessError("the index was replaced during the harvest; run it again", file=str(self._path))
        with explained(self._path):
            with self._db as db:
                db.execute("BEGIN IMMEDIATE")
                if self._is_log_empty:
                    forget_writes(db)
                self._is_log_empty = False
                note_write(db)
                yield db
            self._is_log_empty = empty_log(db, _SECONDS_FOR_LOOK_UPS)

    def _is_replaced(self) -> bool:
        now = state_of(self._path)
        return not now or not self._file or now[0] != self._file[0]


def _columns_of_links(batch: Batch, usual_relation: str) -> list[list[str]]:
    relations = [] if batch.relations == usual_relation else batch.relation_column()
    return [_canonical(batch.sources), relations, batch.targets.full(), *batch.texts()]


def _columns_of_joins(batch: Batch) -> list[list[str]]:
    return [_canonical(batch.sources), [], _canonical(batch.targets), [], [], []]


def _stage(db: sqlite3.Connection, columns: list[list[str]]) -> None:
    """Insert the columns into the staging table.

    A statement takes many rows and no empty columns, since SQLite spends its time on steps and parameters.
    """
    row = f"({', '.join('?' if column else _EMPTY for column in columns)})"
    columns = [column for column in columns if column]
    values = list(chain.from_iterable(zip(*columns, strict=True)))
    size = len(columns) * _ROWS_PER_STATEMENT
    whole = len(values) - len(values) % size
    many = f"INSERT INTO staged VALUES {', '.join([row] * _ROWS_PER_STATEMENT)}"
    db.executemany(many, (values[start : start + size] for start in range(0, whole, size)))
    db.executemany(f"INSERT INTO staged VALUES {row}", chunked(values[whole:], len(columns)))


def _canonical(uris: Uris) -> list[str]:
    """Return the URIs as the index has them: percent-encoded, and an authority's in its own form."""
    authority = authority_around(uris.before, uris.after)
    if not authority:
        return [canonical(_as_uri(uri)) for uri in uris.full()]
    own = PlainTokens(authority.identifier, authority.before, authority.after)
    others = {row: canonical(_as_uri(uris.at(row))) for row in own.other_rows(uris.values)}
    return with_values(Uris(uris.values, own.before, own.after).full(), others)


def _as_uri(iri: str) -> str:
    return iri if iri.isascii() else encode_reserved(iri)


def _patterns(metadata: DumpMetadata, same_as: bool) -> list[str]:
    """Return the patterns that bare identifiers are tried against. A same-as source has them at both ends."""
    patterns = _patterns_of_end(metadata.meta.get("PREFIX", ""), [link.source for link in metadata.sample])
    if same_as:
        patterns += _patterns_of_end(metadata.meta.get("TARGET", ""), [link.target for link in metadata.sample])
    return list(dict.fromkeys(patterns))


def _patterns_of_end(written: str, sample: list[str]) -> list[str]:
    """Return the pattern, and if there is none, those of the authorities that the sampled URIs are from."""
    pattern = Pattern.parse(written)
    if not pattern.is_whole_uri:
        authority = authority_around(pattern.texts[0], pattern.texts[-1])
        return [authority.pattern if authority else str(pattern)]
    return [str(pattern), *sorted({found[0].pattern for uri in sample if (found := identify(uri))})]
