"""CSV that a spreadsheet will not run."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from ..model.chunks import chunked_by_size
from ..model.columns import Column, column_to_text

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")
_FORMULA_IN_COLUMN = re.compile(f"\n[{re.escape(''.join(_FORMULA_STARTS))}]")


def as_cells(column: Column) -> Column:
    text = column_to_text(column)
    if _FORMULA_IN_COLUMN.search("\n" + text):
        column = list(map(_guarded, column))
    if '"' in text:
        return ['"' + cell.replace('"', '""') + '"' if '"' in cell or "," in cell else cell for cell in column]
    return [f'"{cell}"' if "," in cell else cell for cell in column] if "," in text else column


def _guarded(cell: str) -> str:
    return "'" + cell if cell.startswith(_FORMULA_STARTS) else cell


def as_csv(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    pieces = chunked_by_size(rows, 1024, lambda row: len("".join(row)))
    # Waiting for the first rows keeps a refused input from leaving a header behind.
    yield _lines([header, *next(pieces, [])])
    yield from map(_lines, pieces)


def _lines(rows: Iterable[Sequence[str]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(map(_guarded, row) for row in rows)
    return buffer.getvalue()


def has_guarded_cell(text: str) -> bool:
    return "'" in text and any("'" + start in text for start in _FORMULA_STARTS)


def cell_to_text(cell: str) -> str:
    """Undo the apostrophe that keeps a cell from being a formula."""
    return cell[1:] if cell.startswith("'") and cell.startswith(_FORMULA_STARTS, 1) else cell
