"""Which column of a table is which, and where its data starts."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from ..model.findings import Findings
from ..model.links import COUNT
from ..model.statements import Row, Solutions, node_text
from ..model.text import normalize, quoted
from ..model.uris import looks_like_uri

Cells = tuple[int | None, list[str]]
"""A row's number, if it has one, and its cells."""

_NAMES = ("source", "target", "label", "hits", "description", "relation", "annotation")
_SYNONYMS = {"id": "source", "count": "hits"}
_ROWS_ABOVE_HEADER = 20
_WHOLE_NUMBER = re.compile(r"([0-9]+)[.,]0{1,2}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(?:\1[0-9]{3})*")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]+|[0-9][.,][0-9]+E[0-9]+")


def role_of(name: str) -> str | None:
    name = normalize(name).lower().lstrip("?")
    return name if name in _NAMES else _SYNONYMS.get(name)


def rows_of_results(solutions: Solutions, columns: Sequence[str] | None, findings: Findings) -> Iterator[Row]:
    cells = ((None, list(map(node_text, row))) for row in solutions.rows)
    return _assign(cells, _roles(solutions.names, columns, findings))


def rows_of_sheet(table: Iterator[Cells], columns: Sequence[str] | None, findings: Findings) -> Iterator[Row]:
    """For a table that may have a title, a header, empty rows and mangled numbers."""
    filled = (row for row in table if any(map(str.strip, row[1])))
    top = list(islice(filled, _ROWS_ABOVE_HEADER))
    if not top:
        raise findings.refusal("no-usable-links", "the table is empty; check the export")
    start, has_header = _find_start([cells for _, cells in top])
    for number, cells in top[:start]:
        findings.add("stray-text", "a row above the table was skipped", number, " ".join(filter(None, cells)))
    header = top[start][1]
    if has_header and not any(map(role_of, header)) and not columns:
        message = "this row was taken for the header; name the columns source, target, label, hits, description"
        findings.add("stray-text", message, top[start][0], " ".join(header))
    # Empty columns at the left are a margin.
    margin = 0 if columns else min(next(i for i, cell in enumerate(cells) if cell.strip()) for _, cells in top[start:])
    width = max(len(cells) - _empty_at_end(cells) for _, cells in top[start:])
    names = [*header, *[""] * width][margin:width] if has_header else [""] * (width - margin)
    body = (
        (number, cells[margin:])
        for number, cells in chain(top[start + has_header :], filled)
        if cells != header or not has_header
    )
    for row in _assign(
        _no_wider(body, len(header) - margin if has_header else None, findings), _roles(names, columns, findings)
    ):
        if lost := next(
            (cell for cell in (row.source, row.target) if cell and _SCIENTIFIC.fullmatch(cell.strip())), None
        ):
            message = f"the spreadsheet turned an identifier into {quoted(lost)}, and its last digits are lost"
            findings.add("lost-digits", message, row.line)
        else:
            target = row.target and _unnumber(row.target)
            yield row._replace(source=_unnumber(row.source), target=target, hits=_ungroup(_unnumber(row.hits)))


def _empty_at_end(cells: list[str]) -> int:
    return next(index for index, cell in enumerate(reversed(cells)) if cell.strip())


def _no_wider(rows: Iterable[Cells], width: int | None, findings: Findings) -> Iterator[Cells]:
    for number, cells in rows:
        if width is not None and any(map(str.strip, cells[width:])):
            message = "the row has more cells than the header; put quotes around a cell that holds the separator"
            findings.add("too-many-tokens", message, number, " | ".join(cells))
        else:
            yield number, cells


def _unnumber(cell: str) -> str:
    match = _WHOLE_NUMBER.fullmatch(cell.strip())
    return match[1] if match else cell


def _ungroup(count: str) -> str:
    """A count is whole, so a point in it can only separate thousands."""
    return re.sub(r"[^0-9]", "", count) if _GROUPED.fullmatch(count.strip()) else count


def _find_start(rows: list[list[str]]) -> tuple[int, bool]:
    """The index of the table's first row, and whether that is a header."""
    first_data = next((index for index, cells in enumerate(rows) if _looks_like_data(cells)), len(rows))
    named = [sum(1 for cell in cells if role_of(cell)) for cells in rows]
    best = named.index(max(named))
    if named[best] > 1 or (named[best] and (best < first_data or best == 0)):
        return best, True
    if first_data == len(rows):
        return 0, False
    usual_width = Counter(sum(map(bool, cells)) for cells in rows[first_data:]).most_common(1)[0][0]
    has_header = first_data > 0 and sum(map(bool, rows[first_data - 1])) >= min(usual_width, 2)
    return first_data - has_header, has_header


def _looks_like_data(cells: list[str]) -> bool:
    words = (cell.strip() for cell in cells)
    return any(" " not in word and (looks_like_uri(word) or re.search(r"[0-9]", word)) for word in words)


def _roles(names: list[str], columns: Sequence[str] | None, findings: Findings) -> list[str | None]:
    if columns:
        return list(columns)
    roles = [role_of(name) for name in names]
    if roles.count("source") > 1:
        # Beside a "source", an "id" is the table's own row number.
        roles = [None if normalize(name).lower() == "id" else role for name, role in zip(names, roles, strict=True)]
    if twice := next((role for role in roles if role and roles.count(role) > 1), None):
        raise findings.refusal("no-usable-links", f"two columns are named as the {twice}; rename one, or use --columns")
    if "source" not in roles:
        unnamed = [index for index, role in enumerate(roles) if role is None]
        if not unnamed:
            raise findings.refusal("no-usable-links", "no column is the source; name one 'source', or use --columns")
        roles[unnamed[0]] = "source"
        if "target" not in roles and unnamed[1:2] == [1]:
            roles[1] = "target"
    return roles


def _assign(rows: Iterable[Cells], roles: list[str | None]) -> Iterator[Row]:
    source, target, label, hits, description, relation, annotation = (
        roles.index(name) if name in roles else -1 for name in _NAMES
    )
    padding = [""] * (len(roles) + 1)
    for number, cells in rows:
        cells = cells + padding
        text, count = cells[label], cells[hits]
        if note := cells[annotation]:
            text, count = (text, count or note) if re.fullmatch(COUNT, _unnumber(note)) else (text or note, count)
        target_cell = cells[target] if target >= 0 else None
        yield Row(cells[source], target_cell, text, count, cells[description], cells[relation], number)
