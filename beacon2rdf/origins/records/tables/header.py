"""Tables as people keep them: with a title, a margin, empty rows, and the header again further down."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import reduce
from itertools import chain
from operator import iadd
from typing import NamedTuple

from ....model.findings import Findings
from ....model.text import normalize
from ....uris.authorities import GND
from ....uris.encoding import is_http, looks_like_uri
from ...identifiers import PLACEHOLDERS
from ..field_names import is_known_name
from ..paths import folded
from .table_records import TableChunk

_ROWS_ABOVE_HEADER = 20


class Cells(NamedTuple):
    """Some rows of a table, with the line that each starts in."""

    lines: Sequence[int]
    rows: list[list[str]]


def cells_to_columns(
    table: Iterator[Cells], expected: Sequence[str], findings: Findings, least_width: int = 0, is_verified: bool = False
) -> Iterator[TableChunk]:
    """Find the header, and yield the rows below it as named columns.

    `expected` are headers that the user named. If `is_verified`, a row that is wrongly taken for the header has no
    identifier, and so is no loss.
    """
    top, rest = _top_rows(table)
    if not top.rows:
        raise findings.refusal("no-usable-links", "the table is empty; check the export")
    start, has_header = _find_start(top.rows, {folded(name) for name in expected})
    for line, cells in zip(top.lines[:start], top.rows, strict=False):
        findings.add("stray-text", "a row above the table was skipped", line, " ".join(filter(None, cells)))
    header = top.rows[start] if has_header else []
    is_header_sure = expected or least_width or is_verified or any(map(is_known_name, header))
    if header and not is_header_sure:
        message = "this row was taken for the header; name the columns source, target, label, hits, description"
        findings.add("stray-text", message, top.lines[start], " ".join(header))

    body_start = start + 1 if has_header else start
    body = Cells(top.lines[body_start:], top.rows[body_start:])
    usual_width = _commonest(map(len, body.rows))
    width = len(header) or max(usual_width, least_width)
    names = distinct_names(header or [""] * width)
    yield TableChunk(dict.fromkeys(names, ()), (), has_header)
    for chunk in chain([body], rest):
        columns = _regular_columns(chunk.rows, header, width)
        if not columns:
            chunk = _evened(chunk, header, width, max(width, usual_width), findings)
            columns = _columns(chunk.rows, width)
        if chunk.rows:
            yield TableChunk(dict(zip(names, columns, strict=True)), chunk.lines, has_header)


def _commonest(numbers: Iterable[int]) -> int:
    counts = Counter(numbers)
    return counts.most_common(1)[0][0] if counts else 0


def _regular_columns(rows: list[list[str]], header: list[str], width: int) -> list[list[str]] | None:
    """Return the columns, unless a row may be of another width, empty, or the header again."""
    if set(map(len, rows)) != {width}:
        return None
    columns = _columns(rows, width)
    has_full_column = any(all(map(str.strip, column)) for column in columns)
    may_repeat_header = bool(header) and header[0] in columns[0]
    return columns if has_full_column and not may_repeat_header else None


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
    """Return the rows at one width, without those that are empty, too wide, or the header again."""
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


def distinct_names(header: list[str]) -> list[str]:
    names: dict[str, None] = {}
    for number, cell in enumerate(header, 1):
        name = normalize(cell) or str(number)
        while name in names:
            name += f" ({number})"
        names[name] = None
    return list(names)


def _find_start(rows: list[list[str]], expected: set[str]) -> tuple[int, bool]:
    """Return the index of the table's first row, and whether that is a header."""
    told = [len(expected.intersection(map(folded, cells))) for cells in rows] if expected else [0]
    if max(told):
        return told.index(max(told)), True
    first_data = next((index for index, cells in enumerate(rows) if _looks_like_data(cells)), len(rows))
    by_names = _row_with_known_names(rows, first_data)
    if by_names is not None:
        return by_names, True
    # In a list of titles, one such as 1808 does not make a header of the one above it.
    below = rows[first_data:]
    is_list_of_words = max(map(len, rows)) == 1 and 2 * sum(map(_looks_like_data, below)) < len(below)
    if not below or is_list_of_words:
        return 0, False
    if first_data + 1 < len(rows) and _heads_data(rows[first_data], rows[first_data + 1]):
        return first_data, True
    by_shape = _full_row_above(rows, first_data)
    return (first_data, False) if by_shape is None else (by_shape, True)


def _row_with_known_names(rows: list[list[str]], first_data: int) -> int | None:
    """Return the row with the most known names. One name is enough unless the row is a title, or among the data."""
    names = [0 if _is_surely_data(cells) else sum(map(is_known_name, cells)) for cells in rows[:_ROWS_ABOVE_HEADER]]
    best = names.index(max(names))
    if names[best] != 1:
        return best if names[best] else None
    has_wider_row_below = any(len(_filled(cells)) > 1 for cells in rows[best + 1 : first_data])
    is_title = len(_filled(rows[best])) == 1 and has_wider_row_below
    is_among_data = best >= first_data and best > 0
    return None if is_title or is_among_data else best


def _full_row_above(rows: list[list[str]], first_data: int) -> int | None:
    """Return the fullest row above the data. Of several, the first is the header, and the others lack an identifier."""
    usual_width = _commonest(len(_filled(cells)) for cells in rows[first_data:])
    full = [index for index in range(first_data) if len(_filled(rows[index])) >= min(usual_width, 2)]
    if not full:
        return None
    return full[-1] if usual_width == 1 else max(full, key=lambda index: len(_filled(rows[index])))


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
