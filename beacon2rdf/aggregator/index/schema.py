"""The link index on disk: one SQLite file. `docs/link-index.md` describes the format.

Every table is clustered by source, so that replacing a source rewrites its own pages and no others. The price is that a
look-up probes each source in turn, at a few microseconds each.
"""

import json
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from ...fields.titles import hosts_of
from ...model.dump import DumpMetadata, UriSpace
from ...model.errors import AccessError
from ...model.findings import Finding, Findings
from ...model.links import Link
from ...model.meta import Meta

FORMAT_VERSION = 4
APPLICATION_ID = int.from_bytes(b"BCON")

FORMAT_1 = f"""
CREATE TABLE sources (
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
CREATE TABLE links (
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
PRAGMA user_version = 1
"""
NAME_TABLES = """
CREATE TABLE name_pages (
    source INTEGER NOT NULL,
    page INTEGER NOT NULL,
    names TEXT NOT NULL,
    PRIMARY KEY (source, page)
);
CREATE TABLE name_words (
    source INTEGER NOT NULL,
    word TEXT NOT NULL,
    first_page INTEGER NOT NULL,
    numbers BLOB NOT NULL,
    PRIMARY KEY (source, word, first_page)
) WITHOUT ROWID
"""
FORMAT_1_TO_2 = f"""
ALTER TABLE sources ADD COLUMN same_as INTEGER NOT NULL DEFAULT 0;
ALTER TABLE sources ADD COLUMN stock_labels TEXT NOT NULL DEFAULT '[]';
CREATE TABLE joins (
    source INTEGER NOT NULL,
    uri TEXT NOT NULL,
    other TEXT NOT NULL,
    PRIMARY KEY (source, uri, other)
) WITHOUT ROWID;
CREATE TABLE writes (number INTEGER PRIMARY KEY, token BLOB NOT NULL);
{NAME_TABLES};
PRAGMA user_version = 2
"""
URI_STARTS = "ALTER TABLE name_pages ADD COLUMN start TEXT NOT NULL DEFAULT ''"
FORMAT_2_TO_3 = f"""
ALTER TABLE sources ADD COLUMN place INTEGER NOT NULL DEFAULT 0;
{URI_STARTS};
CREATE TABLE redirects (
    authority TEXT NOT NULL,
    old TEXT NOT NULL,
    new TEXT NOT NULL,
    PRIMARY KEY (authority, old)
) WITHOUT ROWID;
CREATE INDEX redirects_by_new ON redirects (authority, new);
CREATE TABLE redirect_files (digest TEXT NOT NULL);
PRAGMA user_version = 3
"""
FORMAT_3_TO_4 = """
ALTER TABLE sources ADD COLUMN listing TEXT NOT NULL DEFAULT '{}';
ALTER TABLE sources ADD COLUMN url TEXT NOT NULL DEFAULT '';
ALTER TABLE sources ADD COLUMN gives_names INTEGER NOT NULL DEFAULT 0;
ALTER TABLE sources ADD COLUMN problem_code TEXT NOT NULL DEFAULT '';
ALTER TABLE sources ADD COLUMN first_findings TEXT NOT NULL DEFAULT '[]';
CREATE TABLE catalogue (settings TEXT NOT NULL);
INSERT INTO catalogue VALUES ('{}');
PRAGMA user_version = 4
"""
_FINDINGS_KEPT = 5
TABLES_BY_SOURCE = ("links", "joins", "name_pages", "name_words")


def run_script(db: sqlite3.Connection, script: str) -> None:
    """Run statements within the transaction that is open, which `executescript` would commit."""
    for statement in script.split(";"):
        db.execute(statement)


def format_of(db: sqlite3.Connection, path: Path) -> int:
    application, version = (db.execute(f"PRAGMA {name}").fetchone()[0] for name in ("application_id", "user_version"))
    if application != APPLICATION_ID:
        raise AccessError("this database is not a link index; choose another file", file=str(path))
    if not 1 <= version <= FORMAT_VERSION:
        raise AccessError(
            f"the index has format {version}, which is newer than this program; upgrade it", file=str(path)
        )
    return int(version)


@contextmanager
def explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        cure = "wait for the other harvest" if "locked" in str(error) else "check the path and the free space"
        raise AccessError(f"cannot use the link index: {error}; {cure}", file=str(path)) from None


def findings_to_json(findings: Findings) -> str:
    """Return the first few errors and warnings of each code, with the number of all."""
    groups = findings.without_advice().by_code()
    return json.dumps([[findings.counts[group[0].code], group[:_FINDINGS_KEPT]] for group in groups])


def json_to_findings(text: str) -> list[tuple[int, list[Finding]]]:
    return [(total, [Finding(*finding) for finding in group]) for total, group in json.loads(text)]


def metadata_to_json(metadata: DumpMetadata) -> str:
    return json.dumps(
        {
            "meta": dict(metadata.meta),
            "is_xml": metadata.is_xml,
            "spaces": [[space.texts, sorted(space.strays)] for space in (metadata.sources, metadata.targets)],
            "example": [link[:3] for link in metadata.sample[:1]],
            "link_triples": metadata.link_triples,
            "text_triples": metadata.text_triples,
            "annotation_triples": metadata.annotation_triples,
            "hosts": hosts_of(metadata),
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
        annotation_triples=stored.get("annotation_triples", 0),
        hosts=tuple(stored.get("hosts", ())) or None,
        relations=set(stored["relations"]),
    )
