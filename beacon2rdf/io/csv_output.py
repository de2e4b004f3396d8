"""Links and query results as CSV that a spreadsheet will not run."""

import csv
import io
from collections.abc import Iterable, Iterator, Sequence

from ..model.chunks import chunked_by_size
from ..model.links import Batch, Link

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


def links_as_csv(batches: Iterable[Batch], labels: bool) -> Iterator[str]:
    width = None if labels else 3
    return as_csv(Link._fields[:width], (row[:width] for batch in batches for row in batch.rows()))


def as_csv(header: Sequence[str], rows: Iterable[Sequence[str]]) -> Iterator[str]:
    pieces = chunked_by_size(rows, 1024, lambda row: len("".join(row)))
    # Waiting for the first rows keeps a refused input from leaving a header behind.
    yield _lines([header, *next(pieces, [])])
    yield from map(_lines, pieces)


def _lines(rows: Iterable[Sequence[str]]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer).writerows(
        ["'" + cell if cell.startswith(_FORMULA_STARTS) else cell for cell in row] for row in rows
    )
    return buffer.getvalue()


def has_guarded_cell(text: str) -> bool:
    return "'" in text and any("'" + start in text for start in _FORMULA_STARTS)


def cell_to_text(cell: str) -> str:
    """Undo the apostrophe that keeps a cell from being a formula."""
    return cell[1:] if cell.startswith("'") and cell.startswith(_FORMULA_STARTS, 1) else cell
