"""The link index on disk: one SQLite file. `docs/server.md` describes the format.

Links are clustered by source, so that replacing a source rewrites its own pages and no others. The price is that a
look-up probes each source in turn, at a few microseconds each.
"""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ..model.dump import DumpMetadata, UriSpace
from ..model.errors import AccessError
from ..model.links import Link
from ..model.meta import Meta

FORMAT_VERSION = 1
APPLICATION_ID = int.from_bytes(b"BCON")

_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS sources (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    status TEXT NOT NULL DEFAULT '',
    problem TEXT NOT NULL DEFAULT '',
    checked REAL,
    changed REAL,
    links INTEGER NOT NULL DEFAULT 0,
    findings INTEGER NOT NULL DEFAULT 0,
    patterns TEXT NOT NULL DEFAULT '[]',
    profile TEXT,
    settings TEXT,
    digest TEXT,
    etag TEXT,
    last_modified TEXT
);
CREATE TABLE IF NOT EXISTS links (
    source INTEGER NOT NULL,
    uri TEXT NOT NULL,
    position INTEGER NOT NULL,
    relation TEXT NOT NULL,
    target TEXT NOT NULL,
    label TEXT NOT NULL,
    hits TEXT NOT NULL,
    description TEXT NOT NULL,
    PRIMARY KEY (source, uri, position)
) WITHOUT ROWID;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
COMMIT;
"""


def connect(path: Path, writable: bool) -> sqlite3.Connection:
    if not writable and not path.is_file():
        raise AccessError("there is no link index here; create one with 'beacon2rdf harvest'", file=str(path))
    with explained(path):
        uri = f"{path.absolute().as_uri()}?mode={'rwc' if writable else 'ro'}"
        connection = sqlite3.connect(uri, uri=True, isolation_level=None, timeout=60, check_same_thread=False)
        try:
            if writable and not connection.execute("SELECT 1 FROM sqlite_master").fetchone():
                # Write-ahead logging lets the server read while a harvest writes.
                connection.execute("PRAGMA journal_mode = WAL")
                connection.executescript(_SCHEMA)
            _check_format(connection, path)
        except BaseException:
            connection.close()
            raise
    return connection


def _check_format(connection: sqlite3.Connection, path: Path) -> None:
    application, version = (
        connection.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version")
    )
    if application != APPLICATION_ID:
        raise AccessError("this database is not a link index; choose another file", file=str(path))
    if version != FORMAT_VERSION:
        raise AccessError(
            f"the index has format {version}, which is newer than this program; upgrade it", file=str(path)
        )


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        cure = "wait for the other harvest" if "locked" in str(error) else "check the path and the free space"
        raise AccessError(f"cannot use the link index: {error}; {cure}", file=str(path)) from None


def metadata_to_json(metadata: DumpMetadata) -> str:
    return json.dumps(
        {
            "meta": dict(metadata.meta),
            "is_xml": metadata.is_xml,
            "spaces": [[space.texts, sorted(space.strays)] for space in (metadata.sources, metadata.targets)],
            "example": [link[:3] for link in metadata.sample[:1]],
            "link_triples": metadata.link_triples,
            "text_triples": metadata.text_triples,
            "relations": sorted(metadata.relations),
        }
    )


def json_to_metadata(text: str) -> DumpMetadata:
    stored = json.loads(text)
    sources, targets = (UriSpace(tuple(texts), set(strays)) for texts, strays in stored["spaces"])
    return DumpMetadata(
        Meta(stored["meta"]),
        is_xml=stored["is_xml"],
        sources=sources,
        targets=targets,
        sample=[Link(*link) for link in stored["example"]],
        link_triples=stored["link_triples"],
        text_triples=stored["text_triples"],
        relations=set(stored["relations"]),
    )
