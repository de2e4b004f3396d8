"""Keeping the sources that belong under a given PREFIX, one identifier to a row."""

import shlex
from dataclasses import replace

from ..model.columns import column_to_text
from ..model.text import quoted
from .identifiers import MARKED, IdentifierSelector
from .notes import BLANK_LINKS, OTHER_IDENTIFIERS
from .request import Request
from .rows import LinkRows, Rows
from .terms import BLANK


def select_authority(found: LinkRows, request: Request) -> LinkRows:
    """Keep the identifiers of the PREFIX that the user gave. A PREFIX that the data describes selects nothing."""
    selector = request.sources
    if not selector:
        return found
    selected = (_selected(rows, selector, request) for rows in found.rows)
    return replace(found, rows=(rows for rows in selected if rows.sources))


def _selected(rows: Rows, selector: IdentifierSelector, request: Request) -> Rows:
    has_blank_target = BLANK in column_to_text(rows.targets or ())
    if not has_blank_target and (bare := selector.all_bare(rows.sources)):
        return replace(rows, sources=selector.tokens(bare))
    odd_rows = range(len(rows.sources)) if has_blank_target else set(selector.rows_not_bare(rows.sources))
    kept: list[int] = []
    sources: list[str] = []
    for row, value in enumerate(rows.sources):
        identifiers = _identifiers_in(rows, row, selector, request) if row in odd_rows else [value]
        kept += [row] * len(identifiers)
        sources += identifiers
    return replace(rows.picked(kept), sources=selector.tokens(sources))


def _identifiers_in(rows: Rows, row: int, selector: IdentifierSelector, request: Request) -> list[str]:
    """Return the identifiers of one row, and count or report all else that its source holds."""
    source, target = rows.sources[row], rows.targets[row] if rows.targets else ""
    left_out = request.notes.left_out
    if source.startswith(BLANK) or target.startswith(BLANK):
        left_out[BLANK_LINKS] += 1
        return []
    identifiers, others, malformed = selector.select(source)
    if others:
        left_out[OTHER_IDENTIFIERS] += others
    elif not identifiers and not malformed:
        left_out["record", f"without {selector.one_identifier}"] += 1
    for text in malformed:
        message = f"{quoted(text)} is no {selector.noun}, and was left out"
        if (marked := MARKED.fullmatch(text)) and not selector.authority:
            message += f"; if its mark is the authority's, give --mark {shlex.quote(marked[1])}"
        request.findings.of(rows.file).add("bad-identifier", message, rows.line(row))
    return identifiers
