"""Writing to the link index."""

import json
import sqlite3
import time
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from ...bulk.spool import Spool
from ...io.inputs import is_url, name_of
from ...model.dump import Dump, DumpMetadata, metadata_of, take_batches
from ...model.errors import AccessError, BeaconError
from ...model.harvest_result import refuse_shrinking
from ...model.meta import Meta, relation_of
from ...model.redirects import Redirects
from ...uris.authorities import authority_around, identify
from ...uris.pattern import Pattern
from ..index.clusters import oversized_clusters
from ..index.database import connect, empty_log, forget_writes, note_write, state_of
from ..index.merges import store_redirects, stored_digest
from ..index.name_index import LinkTexts, index_names, stored_texts
from ..index.providers import read_catalogue_settings, read_providers
from ..index.respelling import respell_uris
from ..index.schema import (
    FORMAT_1,
    FORMAT_1_TO_2,
    FORMAT_2_TO_3,
    FORMAT_3_TO_4,
    FORMAT_VERSION,
    TABLES_BY_SOURCE,
    explained,
    findings_to_json,
    format_of,
    metadata_to_json,
    run_script,
)
from . import staging
from .destination import HeldSource
from .downloading import SourceVersion
from .link_changes import added_and_removed, hashed_links
from .source_list import ListedSource, SourceList

_SECONDS_FOR_LOOK_UPS = 0.1
_SECONDS_FOR_READERS = 5


class Indexer:
    """A link index, open for writing."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._db = connect(path, writable=True)
        self._file = state_of(path)
        self._is_log_empty = False
        self._entries: dict[str, tuple[int, str, str]] = {}
        """Each listed source's place in the list, what the list says about it as JSON, and its URL."""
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
                PRAGMA secure_delete = OFF; PRAGMA temp.secure_delete = OFF;"""
            )
            self._db.execute(staging.CREATE_TABLE)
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
            version = format_of(db, self._path)
            for script in [FORMAT_1_TO_2, FORMAT_2_TO_3, FORMAT_3_TO_4][version - 1 :]:
                run_script(db, script)
            for source, provider in read_providers(db).items() if version < FORMAT_VERSION else ():
                respell_uris(db, source, provider)
                for table in ("name_pages", "name_words"):
                    db.execute(f"DELETE FROM {table} WHERE source = ?", [source])
                self._index_names(source, provider.meta, stored_texts(db, source))
            note_write(db)

    def known(self) -> dict[str, HeldSource]:
        with explained(self._path):
            columns = "name, links, findings, settings, digest, etag, last_modified"
            rows = self._db.execute(f"SELECT {columns} FROM sources")
            return {row[0]: HeldSource(row[1], row[2], SourceVersion(*row[3:])) for row in rows}

    def same_as_versions(self) -> dict[str, str]:
        with explained(self._path):
            return dict(self._db.execute("SELECT name, settings || digest FROM sources WHERE same_as"))

    def follow_list(self, listed: SourceList) -> None:
        """Note what the list says about itself, and about each source that is known or still to come."""
        self._entries = {
            source.name: (
                place,
                json.dumps(source.listing._asdict()),
                name_of(source.location) if is_url(source.location) else "",
            )
            for place, source in enumerate(listed.sources)
        }
        with explained(self._path):
            stored = {
                name: tuple(entry) for name, *entry in self._db.execute("SELECT name, place, listing, url FROM sources")
            }
            is_same_catalogue = read_catalogue_settings(self._db) == listed.catalogue
        changed = [(*entry, name) for name, entry in self._entries.items() if stored.get(name, entry) != entry]
        if changed or not is_same_catalogue:
            with self._transaction() as db:
                db.executemany("UPDATE sources SET place = ?, listing = ?, url = ? WHERE name = ?", changed)
                db.execute("UPDATE catalogue SET settings = ?", [json.dumps(listed.catalogue._asdict())])

    def replace_redirects(self, redirects: Redirects | None) -> None:
        with explained(self._path):
            is_current = stored_digest(self._db) == (redirects and redirects.digest)
        if not is_current:
            with self._transaction() as db:
                store_redirects(db, redirects)

    def replace(
        self, listed: ListedSource, dump: Dump, version: SourceVersion, force: bool
    ) -> tuple[HeldSource, tuple[int, int]]:
        """Read the dump to its end, and only then swap the source's links, in one transaction.

        Returns what the index then holds, and how many links were added and removed.
        """
        with Spool[LinkTexts]() as texts:
            self._stage(dump, listed.same_as, texts)
            return self._swap(listed, dump, version, force, texts)

    def _swap(
        self, listed: ListedSource, dump: Dump, version: SourceVersion, force: bool, texts: Iterable[LinkTexts]
    ) -> tuple[HeldSource, tuple[int, int]]:
        metadata, same_as = metadata_of(dump), listed.same_as
        with self._transaction() as db, Spool[Any]() as spool:
            source = self._record(listed.name, "ok", None, version)
            (old,) = db.execute("SELECT links FROM sources WHERE id = ?", [source]).fetchone()
            if not force:
                refuse_shrinking(old, metadata.links)
            before = hashed_links(db, source, spool)
            self._clear(source)
            for statement in staging.COPY_JOINS if same_as else staging.COPY_LINKS:
                db.execute(statement, [source])
            changes = added_and_removed(before, hashed_links(db, source, spool)) if old else (metadata.links, 0)
            self._index_names(source, dump.meta, texts, listed.gives_names)
            findings = dump.findings.without_advice().counts.total()
            db.execute(
                """UPDATE sources SET changed = checked, links = ?, findings = ?, same_as = ?, patterns = ?,
                profile = ?, gives_names = ?, first_findings = ? WHERE id = ?""",
                [
                    metadata.links,
                    findings,
                    same_as,
                    json.dumps(_patterns(metadata, same_as)),
                    metadata_to_json(metadata),
                    listed.gives_names,
                    findings_to_json(dump.findings),
                    source,
                ],
            )
        return HeldSource(metadata.links, findings, version), changes

    def _stage(self, dump: Dump, same_as: bool, texts: Spool[LinkTexts]) -> None:
        with explained(self._path), self._db as db:
            db.execute("BEGIN")
            db.execute("DELETE FROM staged")
            for batch in filter(len, take_batches(dump)):
                if same_as:
                    staging.stage_joins(db, batch)
                else:
                    texts.append(staging.stage_links(db, batch, relation_of(dump.meta)))

    def oversized_clusters(self) -> list[tuple[str, int]]:
        with explained(self._path), self._db as db:
            db.execute("BEGIN")
            return oversized_clusters(db)

    def record(
        self, name: str, status: str, problem: BeaconError | None = None, version: SourceVersion | None = None
    ) -> None:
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

    def _index_names(self, source: int, meta: Meta, texts: Iterable[LinkTexts], are_all_names: bool = False) -> None:
        generic = index_names(self._db, source, meta, texts, are_all_names)
        self._db.execute("UPDATE sources SET stock_labels = ? WHERE id = ?", [json.dumps(generic), source])

    def _record(self, name: str, status: str, problem: BeaconError | None, version: SourceVersion | None) -> int:
        db = self._db
        db.execute(
            "INSERT OR IGNORE INTO sources (name, place, listing, url) VALUES (?, ?, ?, ?)",
            [name, *self._entries[name]],
        )
        source: int = db.execute("SELECT id FROM sources WHERE name = ?", [name]).fetchone()[0]
        db.execute(
            "UPDATE sources SET status = ?, problem = ?, problem_code = ?, checked = ? WHERE id = ?",
            [status, problem.message if problem else "", (problem and problem.code) or "", time.time(), source],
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
