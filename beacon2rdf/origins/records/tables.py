"""Tables as people keep them: with a title, a margin, empty rows, and identifiers turned into numbers."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from ...model.findings import Findings
from ...model.text import quoted
from ...uris.encoding import looks_like_uri
from ..rows import Row
from .roles import Cells, assign, role_of, roles_of

_ROWS_ABOVE_HEADER = 20
_WHOLE_NUMBER = re.compile(r"([0-9]+)[.,]0{1,2}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(?:\1[0-9]{3})*")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]+|[0-9][.,][0-9]+E[0-9]+")


def rows_of_sheet(table: Iterator[Cells], columns: Sequence[str] | None, findings: Findings) -> Iterator[Row]:
    names, body = _find_table(table, bool(columns), findings)
    for row in assign(body, roles_of(names, columns, findings)):
        lost = [cell for cell in (row.source, row.target) if cell and _SCIENTIFIC.fullmatch(cell.strip())]
        if lost:
            message = f"the spreadsheet turned an identifier into {quoted(lost[0])}, and its last digits are lost"
            findings.add("lost-digits", message, row.line)
        else:
            target = row.target and _without_decimals(row.target)
            yield row._replace(
                source=_without_decimals(row.source),
                target=target,
                hits=_without_thousands_marks(_without_decimals(row.hits)),
            )


def _find_table(
    table: Iterator[Cells], has_given_columns: bool, findings: Findings
) -> tuple[list[str], Iterator[Cells]]:
    """The columns' names, which are empty without a header, and the rows of data."""
    filled = (row for row in table if any(map(str.strip, row[1])))
    top = list(islice(filled, _ROWS_ABOVE_HEADER))
    if not top:
        raise findings.refusal("no-usable-links", "the table is empty; check the export")
    start, has_header = _find_start([cells for _, cells in top])
    for number, cells in top[:start]:
        findings.add("stray-text", "a row above the table was skipped", number, " ".join(filter(None, cells)))
    top = top[start:]
    margin = 0 if has_given_columns else min(_empty_at_start(cells) for _, cells in top)
    width = max(len(cells) - _empty_at_start(cells[::-1]) for _, cells in top)
    rows: Iterator[Cells] = chain(top, filled)
    header = top[0][1] if has_header else []
    if has_header:
        if not has_given_columns and not any(map(role_of, header)):
            message = "this row was taken for the header; name the columns source, target, label, hits, description"
            findings.add("stray-text", message, top[0][0], " ".join(header))
        # Pasting tables together repeats the header.
        rows = _no_wider((row for row in rows if row[1] != header), len(header), findings)
    return [*header, *[""] * width][margin:width], ((number, cells[margin:]) for number, cells in rows)


def _empty_at_start(cells: list[str]) -> int:
    return next(index for index, cell in enumerate(cells) if cell.strip())


def _no_wider(rows: Iterable[Cells], width: int, findings: Findings) -> Iterator[Cells]:
    for number, cells in rows:
        if any(map(str.strip, cells[width:])):
            message = "the row has more cells than the header; put quotes around a cell that holds the separator"
            findings.add("too-many-tokens", message, number, " | ".join(cells))
        else:
            yield number, cells


def _without_decimals(cell: str) -> str:
    match = _WHOLE_NUMBER.fullmatch(cell.strip())
    return match[1] if match else cell


def _without_thousands_marks(count: str) -> str:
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
