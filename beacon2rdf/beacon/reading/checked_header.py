"""Checking and repairing the values of meta fields."""

from collections.abc import Sequence

from ...model.errors import DumpError
from ...model.findings import Report
from ...model.meta import UPDATE_PERIODS, Meta, proper_form
from ...model.text import quoted
from ...uris import gnd
from ...uris.authorities import GND
from ...uris.pattern import Pattern, has_expression
from ...uris.relations import expand_name, resolve_relation
from .header import Header

_EXPECTED = {
    "TIMESTAMP": "a possible and unambiguous date; write it like 2026-01-31 or 2026-01-31T12:00:00Z",
    "UPDATE": f"one of {', '.join(UPDATE_PERIODS)}",
    "FEED": "an http or https URL",
    "HOMEPAGE": "an http or https URL",
    "SOURCESET": "a URI",
    "TARGETSET": "a URI",
    "ANNOTATION": "a URI or a prefixed name",
}


class CheckedHeader:
    """A header's values in their proper form."""

    def __init__(self, header: Header, sampled_sources: Sequence[str] = ()) -> None:
        self._header = header
        self._values = header.values()
        self.format = self._values.get("FORMAT", "").upper()
        self._assume_prefix(sampled_sources)
        self.prefix = self._pattern("PREFIX")
        self.target = self._pattern("TARGET")
        self.target_prefix = self._pattern("TARGETPREFIX") if "TARGETPREFIX" in self._values else None
        self._resolve_relation()
        is_pattern = has_expression(self._values.get("RELATION", ""))
        self.relation = self._pattern("RELATION") if is_pattern else None
        self._check_typed_values()
        self.meta = Meta(self._values)

    def _report(self, name: str) -> Report:
        return self._header.findings.at(*self._header.lines.get(name, (None, "")))

    def _refusal(self, name: str, code: str | None, message: str) -> DumpError:
        return self._header.findings.refusal(code, message, self._header.lines.get(name, (None,))[0])

    def _assume_prefix(self, sources: Sequence[str]) -> None:
        if "PREFIX" not in self._values and (is_gnd_format(self.format) or gnd.are_mostly_numbers(sources)):
            self._values["PREFIX"] = GND.before
            reason = f"FORMAT is {self.format}" if is_gnd_format(self.format) else "the sources are GND numbers"
            self._report("PREFIX")("prefix-assumed", f"there is no PREFIX; {GND.before} is assumed, as {reason}")

    def _pattern(self, name: str) -> Pattern:
        written = self._values.get(name, "")
        try:
            pattern = Pattern.parse(written, name, self._report(name), reserved=name == "TARGETPREFIX")
        except DumpError as error:
            raise self._refusal(name, error.code, error.message) from None
        if written and pattern.texts != (written, ""):
            self._values[name] = str(pattern)
        return pattern

    def _resolve_relation(self) -> None:
        names = [name for name in ("LINK", "RELATION") if name in self._values]
        if not names:
            return
        written = self._values[names[0]]
        relation = resolve_relation(written, self._report(names[0]))
        if not relation:
            message = f"{names[0]} {quoted(written)} is no URI, IANA relation or known prefixed name such as owl:sameAs"
            raise self._refusal(names[0], "bad-relation", message)
        if resolve_relation(self._values[names[-1]]) != relation:
            self._report("RELATION")("repeated-field", "LINK and RELATION differ; LINK is used")
        self._values.update(dict.fromkeys([*names, "RELATION"], relation))

    def _check_typed_values(self) -> None:
        values = self._values
        if "TIMESTAMP" not in values and "DATE" in values:
            self._check("DATE", "TIMESTAMP")
            if proper_form("TIMESTAMP", values["DATE"]):
                values["TIMESTAMP"] = values.pop("DATE")
        for name in _EXPECTED:
            if name in values:
                self._check(name, name)

    def _check(self, name: str, kind: str) -> None:
        written, report = self._values[name], self._report(name)
        value = proper_form(kind, written)
        if value is None:
            report("bad-field", f"{name} {quoted(written)} is kept as text: it is not {_EXPECTED[kind]}")
            return
        if kind == "ANNOTATION":
            expand_name(written, report)
        elif value.lower() != written.lower():
            report("field-repaired", f"{name} {quoted(written)} was read as {value}")
        self._values[name] = value


def is_gnd_format(name: str) -> bool:
    return name in ("PND-BEACON", "GND-BEACON")
