"""The first sheet with content in an xlsx, xls or ods workbook."""

import io
from collections.abc import Iterator

from ...model.errors import missing_extra
from ...model.findings import Findings
from ...model.text import quoted
from .roles import Cells

_EXACT_DIGITS = 1e15


def is_workbook(head: bytes) -> bool:
    return head.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def read_workbook(chunks: Iterator[bytes], findings: Findings) -> Iterator[Cells]:
    try:
        from python_calamine import CalamineError, CalamineWorkbook
    except ImportError:
        raise missing_extra("Reading a workbook", "sheets") from None
    rows = None
    try:
        workbook = CalamineWorkbook.from_filelike(io.BytesIO(b"".join(chunks)))
        for name in workbook.sheet_names:
            sheet = workbook.get_sheet_by_name(name)
            if sheet.height and rows is None:
                rows = sheet.to_python(skip_empty_area=False)
            elif sheet.height:
                findings.add("stray-text", f"the sheet {quoted(name)} was skipped; only the first with content is read")
    except CalamineError as error:
        raise findings.refusal("unreadable", f"not a readable workbook ({error}); save it as xlsx or CSV") from None
    for number, row in enumerate(rows or [], 1):
        yield number, list(map(_text, row))


def _text(value: object) -> str:
    if isinstance(value, float | int) and not isinstance(value, bool) and float(value).is_integer():
        # A spreadsheet keeps fifteen digits. Longer numbers stay in the notation that says they are lost.
        return str(int(value)) if abs(value) < _EXACT_DIGITS else f"{value:.14E}"
    return str(value)
