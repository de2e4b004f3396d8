"""Links and query results as CSV that a spreadsheet will not run."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence

from ..bulk.interleaving import Pieces, interleave
from ..model.chunks import chunked_by_size
from ..model.columns import column_to_text
from ..model.links import Batch, Link, Uris

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "＝", "＋", "－", "＠")


_FORMULA_IN_COLUMN = re.compile(f"\n[{re.escape(''.join(_FORMULA_STARTS))}]")


def links_as_csv(batches: Iterable[Batch], labels: bool) -> Iterator[str]:
    width = None if labels else 3
    texts = (_links_as_lines(batch, labels) for batch in batches if len(batch))
    # Waiting for the first rows keeps a refused input from leaving a header behind.
    yield _lines([Link._fields[:width]]) + next(texts, "")
    yield from texts


def _links_as_lines(batch: Batch, labels: bool) -> str:
    """Return what `_lines` would, a column at a time."""
    relations = _cells([batch.relations])[0] if isinstance(batch.relations, str) else _cells(batch.relations)
    pieces: Pieces = [*_uri_cells(batch.sources), ",", relations, ",", *_uri_cells(batch.targets)]
    for column in batch.texts() if labels else ():
        pieces += [",", _cells(column) if column else ""]
    return interleave([*pieces, "\r\n"], len(batch))


def _uri_cells(uris: Uris) -> Pieces:
    values, before, after = uris
    has_comma = "," in before + after or "," in column_to_text(values)
    return [_cells(uris.full())] if has_comma else [before, values, after]


def _cells(column: list[str]) -> list[str]:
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
