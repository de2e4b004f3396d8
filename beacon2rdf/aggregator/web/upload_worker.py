"""Checks or converts one upload, in a process of its own so that look-ups go on and limits can hold."""

import pickle
import sys
from contextlib import suppress
from pathlib import Path

from ...api.converting import convert
from ...api.support.results import InputResult
from ...api.validating import ValidationReport, validate_dump
from ...io.csv_output import as_csv
from ...io.inputs import named_file
from ...io.worker_process import limit_this_process
from ...model.errors import BeaconError
from ...model.findings import Findings
from ...model.options import ReadSettings
from ...model.syntaxes import SYNTAXES
from . import wording
from .languages import LANGUAGES, Language

MAX_UPLOAD = 64 << 20
PREVIEW = 20
_MAX_MEMORY = 3 << 30
_MAX_OUTPUT = 2 << 30
_COLUMNS = ("line", "severity", "code", "message", "text")


def work(task: str, upload: Path, result: Path, name: str, language: Language) -> None:
    if task == "check":
        report = _validated(upload, Findings(name))
        if report.links:
            _add_losses_of_rewriting(upload, result, report.findings)
        del report.sample[PREVIEW:]
        result.write_bytes(pickle.dumps(report))
    elif task == "findings":
        findings = _validated(upload, Findings(name, kept_per_code=sys.maxsize)).findings
        rows = (
            (str(row.line or ""), row.severity, row.code, wording.message(row, language), row.quote) for row in findings
        )
        with result.open("w", encoding="utf-8-sig", newline="") as file:
            file.writelines(as_csv(_COLUMNS, rows))
    else:
        with upload.open("rb") as dump:
            convert(named_file(name, dump), result, to=SYNTAXES[task].name, max_size=MAX_UPLOAD)


def _validated(upload: Path, findings: Findings) -> ValidationReport:
    with upload.open("rb") as file:
        return validate_dump(named_file(findings.file, file), ReadSettings(max_size=MAX_UPLOAD), findings)


def _add_losses_of_rewriting(upload: Path, scratch: Path, findings: Findings) -> None:
    """Only writing the dump shows which of its texts the download cannot hold."""

    def note(result: InputResult) -> None:
        losses = [finding for finding in result.findings if finding.code == "text-changed"]
        for loss in losses:
            findings.add(loss.code, loss.message, loss.line, loss.quote)
        findings.count_more(["text-changed"], result.findings.counts["text-changed"] - len(losses))

    with upload.open("rb") as file, suppress(BeaconError):
        source = named_file(findings.file, file)
        convert(source, scratch, to="beacon", max_size=MAX_UPLOAD, keep_duplicates=True, _on_result=note)


if __name__ == "__main__":
    limit_this_process(_MAX_MEMORY, _MAX_OUTPUT, niceness=10)
    try:
        work(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]), sys.argv[4], LANGUAGES[sys.argv[5]])
    except BeaconError as error:
        sys.stdout.buffer.write(error.message.encode())
        sys.exit(1)
