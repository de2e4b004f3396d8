"""Redirects in a table: the first column is old and the second new, unless a header says otherwise."""

from collections.abc import Iterator
from itertools import chain, islice

from ...model.findings import Findings
from ...model.text import normalize, quoted
from ...uris.authorities import AUTHORITIES
from ...uris.authority import Authority
from ..identifiers import words_of
from ..records.field_names import authority_named
from ..records.spreadsheet_numbers import plain_number
from ..records.tables.header import Cells
from .collector import Identifier, RedirectCollector, identifier_spelt_in

_OLD_WORDS = {"old", "alt", "alte", "from", "von", "source", "deprecated", "obsolete", "former", "previous", "merged"}
_NEW_WORDS = {"new", "neu", "neue", "to", "into", "nach", "target", "ziel", "canonical", "current", "aktuell", "valid"}
_ROWS_SAMPLED = 100


def add_table(table: Iterator[Cells], collector: RedirectCollector, findings: Findings) -> int | None:
    """Add each row's pair. Return the last row's line if that has no pair, since the file may be cut off there."""
    rows = ((line, list(map(_tidy, row))) for cells in table for line, row in zip(*cells, strict=True) if any(row))
    top = list(islice(rows, _ROWS_SAMPLED))
    start = next((place for place, (_, row) in enumerate(top) if len(_identifier_columns(row)) > 1), 0)
    header = next((row for _, row in reversed(top[:start]) if not _identifier_columns(row)), [])
    columns = _old_and_new(header, top[start][1]) if top else None
    if not columns:
        if top:
            collector.others[
                f"a table that starts with {' and '.join(quoted(', '.join(row)) for _, row in top[:2])}"
            ] += 1
        return None
    data = [(line, row) for place, (line, row) in enumerate(top) if place >= start or _identifier_columns(row)]
    authority = _authority_of([cell for _, row in data for cell in _cells(row, columns)], _cells(header, columns))
    bad_line = None
    for line, row in chain(data, rows):
        old, new = (_identifier(cell, authority) for cell in _cells(row, columns))
        bad_line = None if old and new else line
        if bad_line:
            findings.add(
                "bad-identifier", f"{quoted(', '.join(row))} is no pair of identifiers, and was left out", line
            )
        collector.add(old, new)
    if not authority:
        collector.others["numbers of no known authority, which the header should name"] += 1
    return bad_line


def _tidy(cell: str) -> str:
    return cell if cell.isalnum() and cell.isascii() else plain_number(normalize(cell))


def _identifier_columns(row: list[str]) -> list[int]:
    return [place for place, cell in enumerate(row) if identifier_spelt_in(cell) or _authorities_of(cell)]


def _authorities_of(cell: str) -> list[Authority]:
    return [authority for authority in AUTHORITIES if authority.read(cell)]


def _old_and_new(header: list[str], first_row: list[str]) -> tuple[int, int] | None:
    """Return the two columns. Where there are more with identifiers, the header must tell."""
    candidates = _identifier_columns(first_row)
    words = {place: set(words_of(header[place])) for place in candidates if place < len(header)}
    new = [place for place, own in words.items() if own & _NEW_WORDS]
    old = [place for place, own in words.items() if own & _OLD_WORDS and place not in new]
    unnamed = [place for place in candidates if place not in old + new]
    old, new = old or unnamed[:1], new or unnamed[0 if old else 1 :][:1]
    return (old[0], new[0]) if old and new else None


def _cells(row: list[str], columns: tuple[int, int]) -> list[str]:
    return [row[place] if place < len(row) else "" for place in columns]


def _authority_of(sample: list[str], names: list[str]) -> Authority | None:
    """Return the authority of bare identifiers: the one that the header names, else the one whose form most have."""
    named = {authority for name in names if (authority := authority_named(name))}
    if named:
        return named.pop() if len(named) == 1 else None
    distinctive = [authority for authority in AUTHORITIES if authority.is_distinctive]
    return next((own for own in distinctive if 4 * _count_of(own, sample) >= 3 * len(sample)), None)


def _count_of(authority: Authority, cells: list[str]) -> int:
    identifiers = list(filter(None, map(authority.read, cells)))
    return len(identifiers) - (len(authority.wrong_check_digits(identifiers)) if authority.is_advisory else 0)


def _identifier(cell: str, authority: Authority | None) -> Identifier | None:
    if authority and authority.shape.fullmatch(bare := authority.normalised(cell)):
        return authority.prefix, bare
    # (DE-588a) numbers those of the older name file.
    return None if cell.lower().startswith("(de-588a)") else identifier_spelt_in(cell)
