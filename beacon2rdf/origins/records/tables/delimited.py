"""CSV and TSV as people save them."""

import csv
import io
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator
from itertools import accumulate, chain, islice

from ....io.csv_output import cell_to_text, has_guarded_cell
from ....io.decoding import Block
from ....io.server_messages import REPEATED_REQUEST, java_cause
from ....model.chunks import BATCH_CHARACTERS, chunked
from ....model.findings import Findings
from ..field_names import is_known_name
from ..record_set import RECORDS_PER_CHUNK
from .header import Cells

_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 200
_MOST_LINES_IN_CELL = 50
_BLOCKS_OF_TRACE = 16
_ANNOUNCED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)
_IN_QUOTES = re.compile(r'"((?:[^"]|"")*+)"')


def read_delimited(blocks: Iterator[Block], findings: Findings, is_for_programs: bool = False) -> Iterator[Cells]:
    """Yield the rows, split at the separator that the first lines announce or show.

    A format that `is_for_programs` starts with its header, and guards no cell against spreadsheets.
    """
    blocks = _without_stack_trace(blocks, findings)
    first, top = next(blocks, (1, ""))
    while top.count("\n") < _SAMPLE_LINES and (block := next(blocks, None)):
        top += block[1]
    sample = top.split("\n", _SAMPLE_LINES)[:-1]
    if announced := sample and _ANNOUNCED.fullmatch(sample[0]):
        separator = announced[1]
        top = top.removeprefix(sample.pop(0))
    else:
        telling = sample[:1] if is_for_programs else sample
        separator = max(_SEPARATORS, key=lambda candidate: _fitness(telling, candidate))
    rows_in_batch = BATCH_CHARACTERS * top.count("\n") // (len(top) + 1)
    size = max(1, min(RECORDS_PER_CHUNK, rows_in_batch))

    texts = _GuardedCells(chain([top], (text for _, text in blocks)))
    if separator == "\t":
        lines = chain.from_iterable(text.split("\n")[:-1] for text in texts)
        chunks = _tab_separated(lines, size, first, _usual_width(sample))
    else:
        chunks = _comma_separated(chain.from_iterable(map(io.StringIO, texts)), size, first, separator, findings)
    yield from chunks if is_for_programs else map(texts.unguarded, chunks)


def _without_stack_trace(blocks: Iterator[Block], findings: Findings) -> Iterator[Block]:
    """Refuse a saved answer that ends in the server's error, as Wikidata's does after a time-out."""
    for number, text in blocks:
        if start := REPEATED_REQUEST.search(text):
            rest = "".join(later for _, later in islice(blocks, _BLOCKS_OF_TRACE))
            ending = text[start.start() :] + rest
            if cause := java_cause(ending):
                message = f"the server gave up here ({cause}), so rows are missing; run the query again"
                raise findings.refusal("cut-off", message, number + text.count("\n", 0, start.start()))
            text += rest
        yield number, text


class _GuardedCells:
    """Passes text on, and watches for the apostrophes that keep cells from being formulas."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._texts = texts
        self._has_seen_one = False

    def __iter__(self) -> Iterator[str]:
        for text in self._texts:
            self._has_seen_one = self._has_seen_one or has_guarded_cell(text)
            yield text

    def unguarded(self, chunk: Cells) -> Cells:
        if not self._has_seen_one or "'" not in "".join(map("".join, chunk.rows)):
            return chunk
        return Cells(chunk.lines, [list(map(cell_to_text, cells)) for cells in chunk.rows])


def _usual_width(lines: list[str]) -> int:
    widths = Counter(line.count("\t") + 1 for line in lines if "\t" in line)
    return widths.most_common(1)[0][0] if widths else 1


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
    """Return the line that each row starts in, and the line after the last."""
    return list(accumulate((1 + "".join(cells).count("\n") for cells in rows), initial=first))


def _may_hold_rows(cells: list[str], separator: str) -> bool:
    """Whether a cell's further lines look like rows that an open quote has swallowed."""
    inner = (line for cell in cells if "\n" in cell for line in cell.split("\n")[1:])
    return any(separator + " " not in line and line.count(separator) >= max(len(cells) - 1, 1) for line in inner)


def _tab_separated(lines: Iterator[str], size: int, number: int, width: int) -> Iterator[Cells]:
    """Yield the rows of TSV. Only spreadsheets quote it, so quotes count only where they give a row like the others."""
    waiting: deque[str] = deque()

    def take_rows(keeping: int) -> Cells:
        nonlocal number
        numbers, rows = [], []
        while len(waiting) > keeping:
            cells, used = _tab_row(waiting, width)
            numbers.append(number)
            rows.append(cells)
            for _ in range(used):
                waiting.popleft()
            number += used
        return Cells(numbers, rows)

    for chunk in chunked(lines, size):
        if waiting or '"' in "".join(chunk):
            waiting += chunk
            # A cell in quotes may go on in the next chunk.
            yield take_rows(keeping=_MOST_LINES_IN_CELL)
        else:
            yield Cells(range(number, number + len(chunk)), [line.split("\t") for line in chunk])
            number += len(chunk)
    yield take_rows(keeping=0)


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
    """Return how many known column names the separator reveals, and how many rows it splits alike."""
    try:
        split = (line.split("\t") for line in lines) if separator == "\t" else csv.reader(lines, delimiter=separator)
        rows = [row for row in split if any(row)]
    except csv.Error:
        return 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    alike = max(widths.values(), default=0)
    possible_headers = [row for row in rows[:20] if len(row) > 1 or not widths]
    return max(map(_known_names, possible_headers), default=0), alike if 2 * alike >= len(rows) else 0


def _known_names(cells: list[str]) -> int:
    return sum(1 for cell in cells if is_known_name(cell) and set(cell).isdisjoint(_SEPARATORS))
