"""One sheet of an xlsx, xls or ods workbook."""

import io
from collections.abc import Iterator

from ...model.errors import missing_extra
from ...model.findings import Findings
from ...model.text import quoted
from .records import RECORDS_PER_CHUNK
from .tables import Cells

_EXACT_DIGITS = 1e15


def is_workbook(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(chunks: Iterator[bytes], wanted: str | int | None, findings: Findings) -> Iterator[Cells]:
    """The sheet of this name or number, else the first visible one with content."""
    try:
        from python_calamine import CalamineError, CalamineWorkbook, SheetVisibleEnum
    except ImportError:
        raise missing_extra("Reading a workbook", "sheets") from None
    rows = None
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(b"".join(chunks)))
        visible = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
        for name in (
            visible if wanted is None else [_sheet_called(str(wanted), workbook.sheet_names, visible, findings)]
        ):
            sheet = workbook.get_sheet_by_name(name)
            if sheet.height and rows is None:
                rows = sheet.to_python(skip_empty_area=False)
            elif sheet.height:
                findings.add("stray-text", f"the sheet {quoted(name)} was skipped; --sheet chooses which one is read")
    except CalamineError as error:
        raise findings.refusal("unreadable", f"not a readable workbook ({error}); save it as xlsx or CSV") from None
    for start in range(0, len(rows or ()), RECORDS_PER_CHUNK):
        cells = [list(map(_text, row)) for row in (rows or [])[start : start + RECORDS_PER_CHUNK]]
        yield Cells(range(start + 1, start + 1 + len(cells)), cells)


def _sheet_called(wanted: str, names: list[str], visible: list[str], findings: Findings) -> str:
    """A number counts the tabs that a person sees."""
    numbered = {str(number): name for number, name in enumerate(visible, 1)}
    if name := {name.casefold(): name for name in names}.get(wanted.casefold()) or numbered.get(wanted):
        return name
    there = ", ".join(f"{number} {quoted(name)}" for number, name in numbered.items())
    raise findings.refusal("unreadable", f"there is no sheet {quoted(wanted)}; --sheet takes one of {there}")


def _text(value: object) -> str:
    if isinstance(value, float | int) and not isinstance(value, bool) and float(value).is_integer():
        # A spreadsheet keeps fifteen digits. Longer numbers stay in the notation that says they are lost.
        return str(int(value)) if abs(value) < _EXACT_DIGITS else f"{value:.14E}"
    return str(value)
