"""From a header as written to the patterns, the relation and the meta fields that it means."""

from collections.abc import Sequence

from ...model.errors import DumpError
from ...model.meta import Meta, shapes_links
from ...model.text import quoted
from ...uris.pattern import Pattern, has_expression
from ...uris.relations import resolve_relation
from .header import Header
from .repairs.alternative_target import AlternativeTarget
from .repairs.missing_prefix import assume_gnd_prefix
from .repairs.typed_values import repair_typed_values


class CheckedHeader:
    """A header's values in their proper form."""

    def __init__(self, header: Header, sampled_sources: Sequence[str] = ()) -> None:
        self._header = header
        self._values = header.values()
        self.format = self._values.get("FORMAT", "").upper()
        assume_gnd_prefix(self._values, sampled_sources, header.report("PREFIX"))
        self.prefix = self._pattern("PREFIX")
        self.target = self._pattern("TARGET")
        self.target_prefix = self._pattern("TARGETPREFIX") if "TARGETPREFIX" in self._values else None
        self._resolve_relation()
        is_pattern = has_expression(self._values.get("RELATION", ""))
        self.relation = self._pattern("RELATION") if is_pattern else None
        repair_typed_values(self._values, header.report)
        if "&" in self._values.get("CONTACT", ""):
            from .repairs.html_entities import decode_entities

            decode_entities(self._values, header.report("CONTACT"))
        self.alternative = self._alternative()
        self.meta = Meta(self._values)

    def _refusal(self, name: str, code: str | None, message: str) -> DumpError:
        number, _ = self._header.lines.get(name, (None, ""))
        return self._header.findings.refusal(code, message, number)

    def _pattern(self, name: str) -> Pattern:
        """Parse a pattern, and put its repaired form among the values."""
        written = self._values.get(name, "")
        try:
            pattern = Pattern.parse(written, name, self._header.report(name), reserved=name == "TARGETPREFIX")
        except DumpError as error:
            raise self._refusal(name, error.code, error.message) from None
        if written and pattern.texts != (written, ""):
            self._values[name] = str(pattern)
        return pattern

    def _alternative(self) -> AlternativeTarget | None:
        written = self._values.get("ALTTARGET", "")
        try:
            return AlternativeTarget(written) if shapes_links("ALTTARGET", written) else None
        except DumpError as error:
            raise self._refusal("ALTTARGET", error.code, error.message) from None

    def _resolve_relation(self) -> None:
        """Put the predicate of LINK, else of RELATION, among the values."""
        names = [name for name in ("LINK", "RELATION") if name in self._values]
        if not names:
            return
        written = self._values[names[0]]
        relation = resolve_relation(written, self._header.report(names[0]))
        if not relation:
            message = f"{names[0]} {quoted(written)} is no URI, IANA relation or known prefixed name such as owl:sameAs"
            raise self._refusal(names[0], "bad-relation", message)
        if resolve_relation(self._values[names[-1]]) != relation:
            self._header.report("RELATION")("repeated-field", "LINK and RELATION differ; LINK is used")
        self._values.update(dict.fromkeys([*names, "RELATION"], relation))
