"""Checking a dump, or the description in an RDF file, as thoroughly as we can."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import Unpack

from pyoxigraph import RdfFormat

from ..io.compression import peek
from ..io.decoding import HEAD_SIZE
from ..io.inputs import Input, Source, name_of, open_input
from ..model.dump import Dump, count_links, metadata_of
from ..model.errors import BeaconError, OptionError
from ..model.findings import Finding, Findings
from ..model.links import Batch, Link
from ..model.meta import Meta
from ..model.options import ReadOptions, ReadSettings
from ..origins.graphs.parsing import parse_quads, rdf_format
from ..uris.link_checks import (
    authorities_in,
    check_digit_message,
    is_left_to_validate,
    private_hosts,
    wrong_check_digits,
)
from .reading import open_dump, read_settings
from .support.sources import findings_of

_ADVICE = {
    "FORMAT": "there is no FORMAT; start the file with '#FORMAT: BEACON', by which readers recognise it",
    "NAME": "there is no NAME; add '#NAME: …', which aggregators show as the text of your links",
    "TIMESTAMP": "there is no TIMESTAMP; add one like '#TIMESTAMP: 2026-01-31', so that users can tell its age",
    "FEED": "there is no FEED; add '#FEED: https://…' with this file's own URL, so that copies can be refreshed",
    "CONTACT": "there is no CONTACT; add '#CONTACT: Name <address>', so that users can report broken links",
}


@dataclass
class ValidationReport:
    """What the validator found in one input."""

    findings: Findings
    is_rdf: bool = False
    is_refused: bool = False
    links: int = 0
    meta: Meta = field(default_factory=Meta)
    sample: list[Link] = field(default_factory=list)

    def fails(self, strict: bool) -> bool:
        return any(strict or finding.severity == "error" for finding in self.findings.without_advice())


@dataclass(frozen=True)
class Validation:
    """The result of `validate`. It is true if the input is `ok`."""

    ok: bool
    """Whether there is no error, and under `strict` no warning."""
    links: int
    findings: list[Finding]
    """The first hundred findings of each code, advice included."""
    counts: dict[str, int]

    def __bool__(self) -> bool:
        return self.ok


def validate(source: Source | Dump, **options: Unpack[ReadOptions]) -> Validation:
    """Check a dump, or the description in an RDF file. An input that is refused gives a finding, and does not raise."""
    reading = read_settings(options)
    report = validate_input(source, reading)
    return Validation(
        not report.fails(reading.strict), report.links, list(report.findings), dict(report.findings.counts)
    )


def validate_input(source: Source | Dump, reading: ReadSettings) -> ValidationReport:
    """Check a dump or an RDF file, whichever it is."""
    if isinstance(source, Dump):
        return validate_dump(source, reading)
    report = ValidationReport(Findings(name_of(source)))
    with _noting_refusal(report), open_input(source, reading) as opened:
        head, chunks = peek(opened.chunks, HEAD_SIZE)
        if syntax := rdf_format(opened, head):
            _check_rdf(replace(opened, chunks=chunks), syntax, report)
        else:
            _check_dump(replace(opened, chunks=chunks), reading, report)
    return report


def validate_dump(source: Input | Dump, reading: ReadSettings, findings: Findings | None = None) -> ValidationReport:
    report = ValidationReport(findings_of(source) if findings is None else findings)
    with _noting_refusal(report):
        _check_dump(source, reading, report)
    return report


def reports_as_data(reports: list[ValidationReport]) -> dict[str, object]:
    dumps = [
        {"file": report.findings.file, "links": report.links, "counts": dict(report.findings.counts)}
        for report in reports
    ]
    findings = [
        {name: value for name, value in finding._asdict().items() if name != "quote"}
        for report in reports
        for finding in report.findings
    ]
    return {"dumps": dumps, "findings": findings}


@contextmanager
def _noting_refusal(report: ValidationReport) -> Iterator[None]:
    try:
        yield
    except OptionError:
        raise
    except BeaconError as error:
        report.is_refused, report.links = True, 0
        report.findings.add_refusal(error)


def _check_dump(source: Input | Dump, reading: ReadSettings, report: ValidationReport) -> None:
    findings = report.findings
    advised: set[str] = set()

    def inspect(batch: Batch) -> Batch:
        if len(batch):
            _check_digits(batch, findings)
            for name in sorted(private_hosts(batch.targets) - advised):
                advised.add(name)
                findings.add("private-target", f"links lead to {name}, which the public cannot reach")
        return batch

    with open_dump(source, replace(reading, strict=False), findings, inspect) as dump:
        report.meta, report.sample = dump.meta, metadata_of(dump).sample
        report.links = count_links(dump)
    for name, advice in _ADVICE.items():
        if name not in dump.meta:
            findings.add("missing-field", advice)


def _check_digits(batch: Batch, findings: Findings) -> None:
    for uris in (batch.sources, batch.targets):
        for authority in filter(is_left_to_validate, authorities_in(uris)):
            code = "identifier-doubt" if authority.is_advisory else "check-digit"
            wrong = wrong_check_digits(uris, authority)
            worded = wrong[: findings.kept_per_code] if findings.wants(code) else []
            for row, identifier in worded:
                batch.report(findings, row, code, check_digit_message(authority, identifier))
            findings.count_more([code], len(wrong) - len(worded))


def _check_rdf(file: Input, syntax: RdfFormat, report: ValidationReport) -> None:
    from ..rdf.shacl import check_shapes

    report.is_rdf = True
    report.links = check_shapes(chain.from_iterable(parse_quads(file, syntax)), report.findings)
