"""Tables as people keep them: with a title, a margin, empty rows, and the header again further down."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import chain
from operator import iadd
from typing import NamedTuple

from ....model.findings import Findings
from ....model.text import normalize
from ....uris.authorities import GND
from ....uris.encoding import is_http, looks_like_uri
from ...identifiers import PLACEHOLDERS
from ..field_names import is_known
from ..paths import folded
from .table import TableChunk

_ROWS_ABOVE_HEADER = 20


class Cells(NamedTuple):
    """Some rows of a table, with the line that each starts in."""

    lines: Sequence[int]
    rows: list[list[str]]


def cells_to_columns(
    table: Iterator[Cells], expected: Sequence[str], findings: Findings, least_width: int = 0, is_verified: bool = False
) -> Iterator[TableChunk]:
    """`expected` are headers that the user named. If `is_verified`, a row without an identifier is no loss."""
    top, rest = _top_rows(table)
    if not top.rows:
        raise findings.refusal("no-usable-links", "the table is empty; check the export")
    start, has_header = _find_start(top.rows, {folded(name) for name in expected})
    for line, cells in zip(top.lines[:start], top.rows, strict=False):
        findings.add("stray-text", "a row above the table was skipped", line, " ".join(filter(None, cells)))
    header = top.rows[start] if has_header else []
    if header and not (expected or least_width or is_verified or any(map(is_known, header))):
        message = "this row was taken for the header; name the columns source, target, label, hits, description"
        findings.add("stray-text", message, top.lines[start], " ".join(header))
    body = Cells(top.lines[start + has_header :], top.rows[start + has_header :])
    usual = Counter(map(len, body.rows)).most_common(1)[0][0] if body.rows else 0
    width = len(header) or max(usual, least_width)
    names = _distinct_names(header or [""] * width)
    yield TableChunk(dict.fromkeys(names, ()), (), has_header)
    for lines, rows in chain([body], rest):
        columns = _columns(rows, width) if set(map(len, rows)) == {width} else []
        if not any(all(map(str.strip, column)) for column in columns) or _repeats(header, rows, columns):
            lines, rows = _evened(Cells(lines, rows), header, width, max(width, usual), findings)
            columns = _columns(rows, width)
        if rows:
            yield TableChunk(dict(zip(names, columns, strict=True)), lines, has_header)


def _repeats(header: list[str], rows: list[list[str]], columns: list[list[str]]) -> bool:
    """Whether the header stands among the rows again. Looking in one column first is quicker."""
    return bool(header) and header[0] in columns[0] and header in rows


def _columns(rows: list[list[str]], width: int) -> list[list[str]]:
    cells: list[str] = reduce(iadd, rows, [])
    return [cells[place::width] for place in range(width)]


def _top_rows(table: Iterator[Cells]) -> tuple[Cells, Iterator[Cells]]:
    """The first rows that are not empty, and all after them."""
    numbers: list[int] = []
    top: list[list[str]] = []
    for lines, rows in table:
        for index, cells in enumerate(rows):
            if len(top) == 2 * _ROWS_ABOVE_HEADER:
                return Cells(numbers, top), chain([Cells(lines[index:], rows[index:])], table)
            if "".join(cells).strip():
                numbers.append(lines[index])
                top.append(cells)
    return Cells(numbers, top), iter(())


def _evened(chunk: Cells, header: list[str], width: int, usual: int, findings: Findings) -> Cells:
    lines, rows = [], []
    model = "the header" if header else "the rows before it"
    for line, cells in zip(*chunk, strict=True):
        # Pasting tables together repeats the header.
        if not "".join(cells).strip() or cells == header:
            continue
        if "".join(cells[width:]).strip():
            message = f"the row has more cells than {model}; put quotes around a cell that holds the separator"
            findings.add("too-many-tokens", message, line, " | ".join(cells))
            continue
        if len(cells) > usual:
            message = f"the row has more cells than {model}, though empty ones; does a cell hold the separator?"
            findings.add("column-doubt", message, line, " | ".join(cells))
        lines.append(line)
        rows.append(cells if len(cells) == width else (cells + [""] * width)[:width])
    return Cells(lines, rows)


def _distinct_names(header: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, cell in enumerate(header, 1):
        name = normalize(cell) or str(number)
        while name in names:
            name += f" ({number})"
        names[name] = None
    return list(names)


def _find_start(rows: list[list[str]], expected: set[str]) -> tuple[int, bool]:
    """The index of the table's first row, and whether that is a header."""
    told = [len(expected.intersection(map(folded, cells))) for cells in rows] if expected else [0]
    if max(told):
        return told.index(max(told)), True
    first_data = next((index for index, cells in enumerate(rows) if _looks_like_data(cells)), len(rows))
    named = [0 if _is_surely_data(cells) else sum(map(is_known, cells)) for cells in rows[:_ROWS_ABOVE_HEADER]]
    best = named.index(max(named))
    is_title = len(_filled(rows[best])) == 1 and any(len(_filled(cells)) > 1 for cells in rows[best + 1 : first_data])
    if named[best] > 1 or (named[best] and not is_title and (best < first_data or best == 0)):
        return best, True
    if first_data < len(rows) - 1 and _heads_data(rows[first_data], rows[first_data + 1]):
        return first_data, True
    if first_data == len(rows):
        return 0, False
    usual_width = Counter(len(_filled(cells)) for cells in rows[first_data:]).most_common(1)[0][0]
    # Of several full rows without a digit, the first is the header, and the others lack an identifier.
    full = [index for index in range(first_data) if len(_filled(rows[index])) >= min(usual_width, 2)]
    if not full:
        return first_data, False
    return (full[-1] if usual_width == 1 else max(full, key=lambda index: len(_filled(rows[index])))), True


def _heads_data(cells: list[str], below: list[str]) -> bool:
    """Whether a row such as col1, col2 is a header in spite of its digits."""
    are_words = all(cell[:1].isalpha() and cell not in PLACEHOLDERS for cell in cells)
    return are_words and not _is_surely_data(cells) and _is_surely_data(below)


def _filled(cells: list[str]) -> list[str]:
    return list(filter(None, map(str.strip, cells)))


def _is_surely_data(cells: list[str]) -> bool:
    return any(is_http(cell) or GND.read(cell) for cell in _filled(cells))


def _looks_like_data(cells: list[str]) -> bool:
    words = (cell for cell in _filled(cells) if " " not in cell)
    return _is_surely_data(cells) or any(looks_like_uri(word) or re.search(r"[0-9]", word) for word in words)
