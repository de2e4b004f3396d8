"""Undoing what a spreadsheet does to identifiers and counts that it takes for numbers."""

import re
from dataclasses import replace

from ...model.columns import column_to_text
from ...model.findings import Findings
from ...model.text import quoted
from ..identifiers import GROUPED_DIGITS
from ..rows import Rows

_WITH_DECIMALS = re.compile(r"([0-9]+)[.,]0{1,2}")
_SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]+|[0-9][.,][0-9]+E[0-9]+")
_MAY_BE_FORMATTED = re.compile(r"\n *[0-9]++[^\n0-9X-]")


def without_number_formats(rows: Rows, findings: Findings) -> Rows:
    if _needs_a_look(rows.hits):
        rows = replace(rows, hits=[_without_thousands_marks(_without_decimals(cell)) for cell in rows.hits])
    if not (_needs_a_look(rows.sources) or _needs_a_look(rows.targets or [])):
        return rows
    kept = []
    for row, ends in enumerate(zip(rows.sources, rows.targets or rows.sources, strict=True)):
        if lost := [cell for cell in ends if _SCIENTIFIC.fullmatch(cell.strip())]:
            message = f"the spreadsheet turned an identifier into {quoted(lost[0])}, and its last digits are lost"
            findings.add("lost-digits", message, rows.line(row))
        else:
            kept.append(row)
    rows = rows.picked(kept)
    targets = rows.targets and list(map(_without_decimals, rows.targets))
    return replace(rows, sources=list(map(_without_decimals, rows.sources)), targets=targets)


def _needs_a_look(column: list[str]) -> bool:
    return _MAY_BE_FORMATTED.search("\n" + column_to_text(column)) is not None


def _without_decimals(cell: str) -> str:
    match = _WITH_DECIMALS.fullmatch(cell.strip())
    return match[1] if match else cell


def _without_thousands_marks(count: str) -> str:
    """A count is whole, so a point in it can only separate thousands."""
    return re.sub(r"[^0-9]", "", count) if GROUPED_DIGITS.fullmatch(count.strip()) else count
