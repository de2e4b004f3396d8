"""Reads one workbook from standard input, in a process of its own.

calamine lays a sheet out in full, from its first cell to its last, and aborts the process if that does not fit. Here
that costs only this process, and a cap on its memory makes it happen at once.
"""

import io
import marshal
import sys
from itertools import islice
from typing import Any

from ....io.worker_process import limit_this_process

BASE_MEMORY = 1 << 30
MEMORY_PER_BYTE = 200
_CELLS_PER_CHUNK = 1 << 15
_EXACT_DIGITS = 1e15


def send(*message: Any) -> None:
    data = marshal.dumps(message)
    sys.stdout.buffer.write(len(data).to_bytes(8) + data)


def read(data: bytes, wanted: str | None) -> None:
    """Send the sheet of this name or number, else the first visible one with content."""
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    workbook = CalamineWorkbook.from_filelike(io.BytesIO(data))
    visible = [sheet.name for sheet in workbook.sheets_metadata if sheet.visible == SheetVisibleEnum.Visible]
    # A number counts the tabs that a person sees.
    known = {str(number): name for number, name in enumerate(visible, 1)}
    known.update((name.casefold(), name) for name in workbook.sheet_names)
    if wanted is not None and wanted.casefold() not in known:
        send("no-such-sheet", visible)
        return
    names = visible if wanted is None else [known[wanted.casefold()]]
    with_content = (sheet for sheet in map(workbook.get_sheet_by_name, names) if sheet.start)
    for sheet in islice(with_content, 1):
        _send_rows(sheet)
    for sheet in with_content:
        send("skipped", sheet.name)


def _send_rows(sheet: Any) -> None:
    top, left = sheet.start
    # The iterator starts at the first row, and at the first column that has a value.
    rows, line = islice(sheet.iter_rows(), top, None), top + 1
    rows_per_chunk = _CELLS_PER_CHUNK // (left + sheet.width) + 1
    while chunk := list(islice(rows, rows_per_chunk)):
        send("rows", line, [[""] * left + list(map(value_to_cell, row)) for row in chunk])
        line += len(chunk)


def value_to_cell(value: object) -> str:
    if isinstance(value, float | int) and not isinstance(value, bool) and float(value).is_integer():
        # A spreadsheet keeps fifteen digits. Longer numbers stay in the notation that says they are lost.
        return str(int(value)) if abs(value) < _EXACT_DIGITS else f"{value:.14E}"
    return str(value)


if __name__ == "__main__":
    content = sys.stdin.buffer.read()
    limit_this_process(BASE_MEMORY + MEMORY_PER_BYTE * len(content))
    try:
        read(content, sys.argv[1] if sys.argv[1:] else None)
    except MemoryError:
        sys.exit(1)
    except BaseException as error:  # A panic in Rust is no Exception.
        send("unreadable", str(error))
    sys.stdout.flush()
