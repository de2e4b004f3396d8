"""CSV and TSV as people save them."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, islice

from ....io.csv_output import cell_to_text, has_guarded_cell
from ....io.decoding import Block
from ....model.chunks import BATCH_CHARACTERS, chunked
from ....model.findings import Findings
from ..field_names import is_known
from ..record_set import RECORDS_PER_CHUNK
from .header import Cells

_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 200
_MOST_LINES_IN_CELL = 50
_ANNOUNCED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_IN_QUOTES = re.compile(r'"((?:[^"]|"")*+)"')


def read_delimited(blocks: Iterator[Block], findings: Findings) -> Iterator[Cells]:
    first, top = next(blocks, (1, ""))
    while top.count("\n") < _SAMPLE_LINES and (block := next(blocks, None)):
        top += block[1]
    sample = top.split("\n", _SAMPLE_LINES)[:-1]
    if sample and (announced := _ANNOUNCED.fullmatch(sample[0])):
        separator, top, sample[0] = announced[1], top[len(sample[0]) :], ""
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fitness(sample, candidate))
    size = max(1, min(RECORDS_PER_CHUNK, BATCH_CHARACTERS * top.count("\n") // (len(top) + 1)))
    has_apostrophes = False

    def lines_of(text: str) -> Iterable[str]:
        nonlocal has_apostrophes
        has_apostrophes = has_apostrophes or has_guarded_cell(text)
        return text.split("\n")[:-1] if separator == "\t" else io.StringIO(text)

    lines = chain.from_iterable(map(lines_of, chain([top], (text for _, text in blocks))))
    if separator == "\t":
        tabs = Counter(line.count("\t") for line in sample if "\t" in line).most_common(1)
        chunks = _tab_separated(lines, size, first, tabs[0][0] + 1 if tabs else 1)
    else:
        chunks = _comma_separated(lines, size, first, separator, findings)
    for numbers, rows in chunks:
        is_guarded = has_apostrophes and "'" in "".join(map("".join, rows))
        yield Cells(numbers, [list(map(cell_to_text, cells)) for cells in rows] if is_guarded else rows)


def _comma_separated(
    lines: Iterator[str], size: int, first: int, separator: str, findings: Findings
) -> Iterator[Cells]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
    while True:
        start, rows = first + reader.line_num, list[list[str]]()
        try:
            rows.extend(islice(reader, size))
        except csv.Error as error:
            message = f"the row cannot be read ({error}); close its quotes, and double those inside a cell"
            raise findings.refusal("unreadable", message, _starts(rows, start)[-1]) from None
        if not rows:
            return
        if first + reader.line_num == start + len(rows):
            yield Cells(range(start, start + len(rows)), rows)
            continue
        numbers = _starts(rows, start)[:-1]
        for number, cells in zip(numbers, rows, strict=True):
            if _may_hold_rows(cells, separator):
                message = "a cell in quotes runs over lines that look like rows; is a quote left open?"
                findings.add("column-doubt", message, number, separator.join(cells))
        yield Cells(numbers, rows)


def _starts(rows: list[list[str]], first: int) -> list[int]:
    return list(accumulate((1 + "".join(cells).count("\n") for cells in rows), initial=first))


def _may_hold_rows(cells: list[str], separator: str) -> bool:
    inner = (line for cell in cells if "\n" in cell for line in cell.split("\n")[1:])
    return any(separator + " " not in line and line.count(separator) >= max(len(cells) - 1, 1) for line in inner)


def _tab_separated(lines: Iterator[str], size: int, number: int, width: int) -> Iterator[Cells]:
    """TSV has no quoting, unless a spreadsheet wrote it. So quotes count only where they give a row like the others."""
    waiting: deque[str] = deque()
    for chunk in chain(chunked(lines, size), [[]]):
        if not waiting and '"' not in "".join(chunk):
            yield Cells(range(number, number + len(chunk)), [line.split("\t") for line in chunk])
            number += len(chunk)
            continue
        waiting += chunk
        numbers, rows = [], []
        while len(waiting) > (_MOST_LINES_IN_CELL if chunk else 0):
            cells, used = _tab_row(waiting, width)
            numbers.append(number)
            rows.append(cells)
            for _ in range(used):
                waiting.popleft()
            number += used
        yield Cells(numbers, rows)


def _tab_row(lines: deque[str], width: int) -> tuple[list[str], int]:
    """The cells of the first row, and the number of its lines."""
    raw = lines[0].split("\t")
    cells = [quoted[1].replace('""', '"') if (quoted := _IN_QUOTES.fullmatch(cell)) else cell for cell in raw]
    if width == 1 or not any(cell.startswith('"') and not _IN_QUOTES.fullmatch(cell) for cell in raw):
        return cells, 1
    reader = csv.reader(map("{}\n".format, islice(lines, _MOST_LINES_IN_CELL)), delimiter="\t", strict=True)
    try:
        parsed = next(reader)
    except csv.Error:
        return cells, 1
    # A cell that had swallowed a row would hold both a line break and that row's tabs.
    if len(parsed) != width or any("\n" in cell and "\t" in cell for cell in parsed):
        return cells, 1
    return parsed, reader.line_num


def _fitness(lines: list[str], separator: str) -> tuple[int, int]:
    """How many known column names the separator reveals, then how many rows it splits alike."""
    try:
        split = (line.split("\t") for line in lines) if separator == "\t" else csv.reader(lines, delimiter=separator)
        rows = [row for row in split if any(row)]
    except csv.Error:
        return 0, 0
    width, alike = (Counter(len(row) for row in rows if len(row) > 1).most_common(1) or [(1, 0)])[0]
    names = (
        sum(1 for cell in row if is_known(cell) and set(cell).isdisjoint(_SEPARATORS))
        for row in rows[:20]
        if len(row) > 1 or width == 1
    )
    return max(names, default=0), alike if 2 * alike >= len(rows) else 0
