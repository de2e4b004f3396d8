"""The reports of `validate`."""

import json
from collections.abc import Iterator

from ..api.validating import ValidationReport, reports_as_data
from ..model.codes import CODES
from ..model.findings import Finding
from ..model.text import plural, printable
from .reporting import SHOWN_PER_CODE


def for_people(report: ValidationReport) -> str:
    return "".join(printable(line) + "\n" for line in _lines(report))


def _lines(report: ValidationReport) -> Iterator[str]:
    findings = report.findings
    yield findings.file + (f": {report.meta['NAME']}" if "NAME" in report.meta else "")
    yield f"  {_size(report)}, {findings.tally() or 'no findings'}"
    if report.sample:
        yield ""
        yield "  The first link. Does its target open the right page?"
        yield from (f"    {name:<12}{value}" for name, value in report.sample[0]._asdict().items() if value is not None)
    for group in findings.by_code():
        yield ""
        yield from _lines_of_code(group, findings.counts[group[0].code])


def _size(report: ValidationReport) -> str:
    if report.is_refused:
        return "refused"
    return plural(report.links, "link") + (" described" if report.is_rdf else "")


def _lines_of_code(group: list[Finding], count: int) -> Iterator[str]:
    code = group[0].code
    yield f"  {group[0].severity}: {code} ({count:,})"
    shown = group if code in ("missing-field", "shape-violation") else group[:SHOWN_PER_CODE]
    for finding in shown:
        yield f"    line {finding.line}: {finding.message}" if finding.line else f"    {finding.message}"
        if finding.quote:
            yield f"      | {finding.quote}"
    if count > len(shown):
        yield f"    and {count - len(shown):,} more"
    # That message has its own cure, which differs for a dump, a table and a list of dumps.
    if code != "no-usable-links":
        yield f"    Fix: {CODES[code].cure}"


def for_programs(reports: list[ValidationReport]) -> str:
    return json.dumps(reports_as_data(reports), indent=2) + "\n"
