"""Telling a table from a dump. Its rows would pass as identifiers, commas and all."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from ..grammar import Line

IS_A_TABLE = "this is a table, and not a dump; 'beacon2rdf extract' makes a dump of it"

_COLUMN_NAME = re.compile(r"(?:.*[ _-])?(?:id|nr|gnd|ur[li]|link|name|label|title?|titel|source|target)", re.IGNORECASE)
_WORD_OR_URL = re.compile(r"[A-ZÀ-Þ][^\W\d_]{2}|https?://")


def rows_in(sample: Sequence[Line]) -> list[list[str]]:
    """Return the lines as rows if none has a bar, and one separator splits nine in ten alike."""
    lines = [line for _, line in sample]
    for separator in "" if any("|" in line for line in lines) or not lines else "\t;,":
        try:
            rows = list(csv.reader(lines, delimiter=separator)) if separator in lines[0] else [[]]
        except csv.Error:
            continue
        ((width, count),) = Counter(map(len, rows)).most_common(1)
        # Prose has a blank after each comma.
        is_prose = all(cell.startswith(" ") for cells in rows for cell in cells[1:])
        if width > 1 and 10 * count >= 9 * len(rows) and not is_prose:
            return rows
    return []


def is_surely_a_table(rows: list[list[str]]) -> bool:
    """Whether the rows have a header, or a name or a URL after each number. Identifiers too may have commas."""
    if not rows:
        return False
    has_header = any(map(_COLUMN_NAME.fullmatch, rows[0])) and not re.search("[0-9]", "".join(rows[0]))
    are_records = (cells[0][:1].isdigit() and any(map(_WORD_OR_URL.match, cells[1:])) for cells in rows if cells)
    return has_header or all(are_records)
