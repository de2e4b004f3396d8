"""A step of the migration to format 4, which has the URIs of more authorities in their canonical form."""

import json
import sqlite3

from ...model.findings import ignore
from ...uris.authorities import AUTHORITIES, canonical
from ...uris.identifier_checks import repair_uri
from .providers import Provider

_COLUMNS = (("links", "uri"), ("joins", "uri"), ("joins", "other"))


def respell_uris(db: sqlite3.Connection, source: int, provider: Provider) -> None:
    db.create_function("respelt", 1, lambda uri: canonical(repair_uri(uri, ignore)), deterministic=True)
    advisory = [authority for authority in AUTHORITIES if authority.is_advisory]
    is_theirs = " OR ".join(f"instr({{0}}, '{domain}')" for domain in {authority.domain for authority in advisory})
    for table, column in _COLUMNS:
        condition = f"source = ? AND ({is_theirs.format(column)})"
        db.execute(f"UPDATE OR REPLACE {table} SET {column} = respelt({column}) WHERE {condition}", [source])
    query = f"SELECT 1 FROM {'joins' if provider.same_as else 'links'} WHERE source = ? AND uri > ? AND uri < ?"
    found = [row.pattern for row in advisory if db.execute(query, [source, row.before, row.before + "~"]).fetchone()]
    patterns = list(dict.fromkeys([*provider.patterns, *found]))
    db.execute("UPDATE sources SET patterns = ? WHERE id = ?", [json.dumps(patterns), source])
