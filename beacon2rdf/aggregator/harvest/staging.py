"""A dump's links as rows of the index, in a temporary table until the dump has been read to its end."""

import sqlite3

from ...model.chunks import chunked
from ...model.columns import Column, column_with_text, with_values
from ...model.links import Batch, Uris
from ...uris.authorities import authority_around, canonical
from ...uris.encoding import encode_reserved
from ...uris.plain_tokens import PlainTokens
from ..index.name_index import LinkTexts

CREATE_TABLE = "CREATE TEMP TABLE staged (uri, relation, target, label, hits, description)"
COPY_LINKS = [
    "INSERT INTO links SELECT ?, uri, rowid, relation, target, label, hits, description FROM staged ORDER BY uri"
]
COPY_JOINS = [
    "INSERT OR IGNORE INTO joins SELECT ?, uri, target FROM staged WHERE uri != target ORDER BY uri",
    "INSERT OR IGNORE INTO joins SELECT ?, target, uri FROM staged WHERE uri != target ORDER BY target",
]
_ROWS_PER_STATEMENT = 150
_EMPTY = "''"


def stage_links(db: sqlite3.Connection, batch: Batch, usual_relation: str) -> LinkTexts:
    """Stage the links, and return the columns that may hold names."""
    uris, relations = _canonical(batch.sources), [] if batch.relations == usual_relation else batch.relation_column()
    _stage(db, [uris, relations, batch.targets.full(), *batch.texts()])
    if not batch.labels and not batch.descriptions:
        return LinkTexts([], [], [])
    # A column with its text is put aside several times faster than a list.
    return LinkTexts(*map(column_with_text, (uris, batch.labels, batch.descriptions)))


def stage_joins(db: sqlite3.Connection, batch: Batch) -> None:
    _stage(db, [_canonical(batch.sources), [], _canonical(batch.targets), [], [], []])


def _stage(db: sqlite3.Connection, columns: list[Column]) -> None:
    """Insert the columns into the staging table.

    A statement takes many rows and no empty columns, since SQLite spends its time on steps and parameters.
    """
    row = f"({', '.join('?' if column else _EMPTY for column in columns)})"
    columns = [column for column in columns if column]
    values = [""] * sum(map(len, columns))
    for index, column in enumerate(columns):
        values[index :: len(columns)] = column
    size = len(columns) * _ROWS_PER_STATEMENT
    whole = len(values) - len(values) % size
    many = f"INSERT INTO staged VALUES {', '.join([row] * _ROWS_PER_STATEMENT)}"
    db.executemany(many, (values[start : start + size] for start in range(0, whole, size)))
    db.executemany(f"INSERT INTO staged VALUES {row}", chunked(values[whole:], len(columns)))


def _canonical(uris: Uris) -> Column:
    """Return the URIs as the index has them: percent-encoded, and an authority's in its own form."""
    authority = authority_around(uris.before, uris.after)
    if not authority:
        return [canonical(_as_uri(uri)) for uri in uris.full()]
    own = PlainTokens(f"(?:{authority.identifier})", authority.before, authority.after)
    others = {row: canonical(_as_uri(uris.at(row))) for row in own.other_rows(uris.values)}
    return with_values(Uris(uris.values, own.before, own.after).full(), others)


def _as_uri(iri: str) -> str:
    return iri if iri.isascii() else encode_reserved(iri)
