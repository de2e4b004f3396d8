"""Undoing what a spreadsheet does to identifiers and counts that it takes for numbers."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cached_property

from ...bulk.column_table import Columns
from ...bulk.partitions import grouped_by_key
from ...model.columns import Column, column_to_text
from ...model.findings import Findings
from ...model.text import quoted
from ...uris.authority import Authority
from ..identifiers import GROUPED_DIGITS, PLACEHOLDERS
from ..rows import Rows

_WITH_DECIMALS = re.compile(r"([0-9]+)[.,]0{1,2}")
_WHOLE_NUMBER = re.compile(r"([0-9]+)(?:[.,]0{1,2})?")
SCIENTIFIC = re.compile(r"[0-9](?:[.,][0-9]+)?[Ee]\+[0-9]+|[0-9][.,][0-9]+E[0-9]+")
_MAY_BE_FORMATTED = re.compile(r"\n *[0-9]++[^\n0-9X-]")


class IdentifierColumn:
    """The sources or the targets of some records. Only the whole column shows whether 17.0 is 17 or a shelf mark."""

    def __init__(self, values: Callable[[], Iterator[Column]], authority: Authority | None) -> None:
        self._values = values
        self._authority = authority

    def without_decimals(self, cell: str) -> str:
        number = _without_decimals(cell)
        if number == cell:
            return cell
        is_authority_s = self._authority and self._authority.shape.fullmatch(number)
        return number if is_authority_s or self._has_whole_numbers else cell

    @cached_property
    def _has_whole_numbers(self) -> bool:
        """Whether every value is a whole number, and no number is written in two ways."""
        if not all(_WHOLE_NUMBER.fullmatch(value) for values in self._filled() for value in values):
            return False
        for partition in grouped_by_key(self._numbers_and_spellings()):
            spellings: dict[str, str] = {}
            for numbers, values in partition:
                if list(map(spellings.setdefault, numbers, values)) != values:
                    return False
        return True

    def _filled(self) -> Iterator[Column]:
        for values in self._values():
            yield [value for value in map(str.strip, values) if value not in PLACEHOLDERS]

    def _numbers_and_spellings(self) -> Iterator[Columns]:
        return ([list(map(_without_decimals, values)), values] for values in self._filled())


def without_number_formats(
    rows: Rows, sources: IdentifierColumn, targets: IdentifierColumn, findings: Findings
) -> Rows:
    if _may_be_formatted(rows.hits):
        rows = replace(rows, hits=[_without_thousands_marks(_without_decimals(cell)) for cell in rows.hits])
    if not (_may_be_formatted(rows.sources) or _may_be_formatted(rows.targets or [])):
        return rows
    rows = _without_lost_digits(rows, findings)
    return replace(
        rows,
        sources=list(map(sources.without_decimals, rows.sources)),
        targets=rows.targets and list(map(targets.without_decimals, rows.targets)),
    )


def _without_lost_digits(rows: Rows, findings: Findings) -> Rows:
    kept = []
    for row, ends in enumerate(zip(rows.sources, rows.targets or rows.sources, strict=True)):
        if lost := [cell for cell in ends if SCIENTIFIC.fullmatch(cell.strip())]:
            message = f"the spreadsheet turned an identifier into {quoted(lost[0])}, and its last digits are lost"
            findings.add("lost-digits", message, rows.line(row))
        else:
            kept.append(row)
    return rows.picked(kept)


def _may_be_formatted(column: Column) -> bool:
    return _MAY_BE_FORMATTED.search("\n" + column_to_text(column)) is not None


def _without_decimals(cell: str) -> str:
    match = _WITH_DECIMALS.fullmatch(cell.strip())
    return match[1] if match else cell


def _without_thousands_marks(count: str) -> str:
    """A count is whole, so a point in it can only separate thousands."""
    return re.sub(r"[^0-9]", "", count) if GROUPED_DIGITS.fullmatch(count.strip()) else count


def as_whole_numbers(sample: list[str]) -> list[str]:
    """Return the values without their decimals if most are whole numbers, which pandas saves as 17.0."""
    whole_numbers = sum(1 for value in sample if _WHOLE_NUMBER.fullmatch(value))
    return list(map(_without_decimals, sample)) if 2 * whole_numbers >= len(sample) else sample


def plain_number(cell: str) -> str:
    """Return a whole number without what a spreadsheet has added to it, and any other cell as it is."""
    return _without_thousands_marks(_without_decimals(cell))
