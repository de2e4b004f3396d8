"""CSV and TSV as people save them."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from ...io.csv_output import cell_to_text
from ...io.decoding import read_blocks
from ...model.findings import Findings
from .roles import Cells, role_of

_SEPARATORS = "\t;,|"
_SAMPLE_LINES = 200
_ANNOUNCED = re.compile(r'"?sep=(.)"?\s*', re.IGNORECASE)


def read_delimited(chunks: Iterator[bytes], findings: Findings) -> Iterator[Cells]:
    """Read UTF-8, or Windows-1252 with a finding."""
    lines = (line + "\n" for _, text in read_blocks(chunks, findings) for line in text.split("\n")[:-1])
    sample = list(islice(lines, _SAMPLE_LINES))
    if sample and (announced := _ANNOUNCED.fullmatch(sample[0])):
        separator, sample[0] = announced[1], "\n"
    else:
        separator = max(_SEPARATORS, key=lambda candidate: _fitness(sample, candidate))
    # TSV has no quoting, unless a spreadsheet wrote it.
    is_unquoted = separator == "\t" and not _parses(sample, separator)
    reader = csv.reader(
        chain(sample, lines),
        delimiter=separator,
        quoting=csv.QUOTE_NONE if is_unquoted else csv.QUOTE_MINIMAL,
        skipinitialspace=separator != "\t",
        strict=True,
    )
    line = 1
    try:
        for cells in reader:
            yield line, list(map(cell_to_text, cells))
            line = reader.line_num + 1
    except csv.Error as error:
        message = f"the row cannot be read ({error}); close its quotes, and double those inside a cell"
        raise findings.refusal("unreadable", message, line) from None


def _parses(lines: list[str], separator: str) -> bool:
    try:
        list(csv.reader(lines, delimiter=separator, strict=True))
    except csv.Error as error:
        return len(lines) == _SAMPLE_LINES and "end of data" in str(error)
    return True


def _fitness(lines: list[str], separator: str) -> tuple[int, int]:
    """How many known column names the separator reveals, then how many rows it splits alike."""
    try:
        rows = [row for row in csv.reader(lines, delimiter=separator) if any(row)]
    except csv.Error:
        return 0, 0
    names = max((sum(1 for cell in row if role_of(cell)) for row in rows[:20]), default=0)
    widths = Counter(len(row) for row in rows if len(row) > 1)
    alike = max(widths.values(), default=0)
    return names, alike if 2 * alike >= len(rows) else 0
