"""One sheet of an xlsx, xls or ods workbook, as `workbook_worker` reads it."""

import marshal
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec
from subprocess import DEVNULL, PIPE, Popen
from typing import IO, Any

from ....io.compression import ZIP_MARK
from ....io.worker_process import worker_command, worker_environment
from ....model.errors import missing_extra
from ....model.findings import Findings
from ....model.text import quoted
from . import workbook_worker
from .header import Cells


def is_workbook(head: bytes) -> bool:
    return head.startswith((ZIP_MARK, b"\xd0\xcf\x11\xe0"))


def read_workbook(chunks: Iterator[bytes], wanted: str | int | None, findings: Findings) -> Iterator[Cells]:
    if not find_spec("python_calamine"):
        raise missing_extra("Reading a workbook", "sheets")
    arguments = [] if wanted is None else [str(wanted)]
    command, content = worker_command(workbook_worker.__name__, *arguments), b"".join(chunks)
    with Popen(command, stdin=PIPE, stdout=PIPE, stderr=DEVNULL, env=worker_environment()) as worker:
        assert worker.stdin and worker.stdout
        try:
            with suppress(BrokenPipeError), worker.stdin:
                worker.stdin.write(content)
            for message in _messages(worker.stdout):
                yield from _cells(message, wanted, findings)
            worker.wait()
        finally:
            worker.kill()
    if worker.returncode:
        cure = "delete any stray cells far from the table (Ctrl+End goes to the last), or save the sheet as CSV"
        raise findings.refusal("too-large", f"a sheet spans more cells than fit in memory; {cure}")


def _messages(pipe: IO[bytes]) -> Iterator[tuple[Any, ...]]:
    """Yield what the worker sends, up to any message that its death cut short."""
    while size := int.from_bytes(pipe.read(8)):
        data = pipe.read(size)
        if len(data) < size:
            return
        yield marshal.loads(data)


def _cells(message: tuple[Any, ...], wanted: str | int | None, findings: Findings) -> Iterator[Cells]:
    match message:
        case "rows", line, rows:
            yield Cells(range(line, line + len(rows)), rows)
        case "skipped", name:
            findings.add("stray-text", f"the sheet {quoted(name)} was skipped; --sheet chooses which one is read")
        case "no-such-sheet", visible:
            there = ", ".join(f"{number} {quoted(name)}" for number, name in enumerate(visible, 1))
            raise findings.refusal(
                "unreadable", f"there is no sheet {quoted(str(wanted))}; --sheet takes one of {there}"
            )
        case _, cause:
            raise findings.refusal("unreadable", f"not a readable workbook ({cause}); save it as xlsx or CSV")
