"""Dates, periods and URLs that are not in their proper form."""

from collections.abc import Callable

from ....fields.values import proper_form
from ....model.findings import Report
from ....model.meta import UPDATE_PERIODS
from ....model.text import quoted
from ....uris.pasted_twice import pasted_twice
from ....uris.relations import expand_name

_EXPECTED = {
    "TIMESTAMP": "a possible and unambiguous date; write it like 2026-01-31 or 2026-01-31T12:00:00Z",
    "UPDATE": f"one of {', '.join(UPDATE_PERIODS)}",
    "FEED": "an http or https URL",
    "HOMEPAGE": "an http or https URL",
    "SOURCESET": "a URI",
    "TARGETSET": "a URI",
    "ANNOTATION": "a URI or a prefixed name",
}


def repair_typed_values(fields: dict[str, str], report_for: Callable[[str], Report]) -> None:
    if "TIMESTAMP" not in fields and "DATE" in fields:
        fields["DATE"] = _repaired("DATE", "TIMESTAMP", fields["DATE"], report_for("DATE"))
        if proper_form("TIMESTAMP", fields["DATE"]):
            fields["TIMESTAMP"] = fields.pop("DATE")
    for name in _EXPECTED:
        if name in fields:
            fields[name] = _repaired(name, name, fields[name], report_for(name))


def _repaired(name: str, kind: str, written: str, report: Report) -> str:
    value = proper_form(kind, written)
    if value is None:
        report("bad-field", f"{name} {quoted(written)} is kept as text: it is not {_EXPECTED[kind]}")
        return written
    if doubt := pasted_twice(value):
        report("url-doubt", f"{name} {doubt}")
    if kind == "ANNOTATION":
        expand_name(written, report)
    elif value.lower() != written.lower():
        report("field-repaired", f"{name} {quoted(written)} was read as {value}")
    return value
