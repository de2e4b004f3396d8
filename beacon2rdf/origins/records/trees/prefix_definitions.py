"""TEI's prefixDef, by which `ref="dnb:118540238"` stands for a URI."""

import re

from ....io.xml_parsing import Element
from ....model.findings import Findings
from ....model.text import quoted
from ....uris.authorities import authority_spelt_in
from ...identifiers import ABSOLUTE, IdentifierSelector

_POINTER_ATTRIBUTES = ("ref", "key", "sameAs", "corresp", "source", "target")


class PrefixDefinitions:
    """The prefixes that one document has defined so far."""

    def __init__(self, sources: IdentifierSelector | None) -> None:
        self.rules: dict[str, list[tuple[re.Pattern[str], str]]] = {}
        self._sources = sources

    def add(self, definition: Element, findings: Findings, line: int) -> None:
        prefix, pattern = definition.get("ident", ""), definition.get("matchPattern", "")
        try:
            rule = re.compile(pattern), definition.get("replacementPattern", "")
        except re.error as error:
            message = f"the matchPattern of the prefix {quoted(prefix)} cannot be read ({error}); simplify it"
            findings.add("pointer-doubt", message, line)
        else:
            self.rules.setdefault(prefix, []).append(rule)

    def expand(self, element: Element) -> None:
        for name in _POINTER_ATTRIBUTES:
            if ":" in (value := element.get(name, "")):
                element.set(name, " ".join(map(self._expanded, value.split())))

    def _expanded(self, pointer: str) -> str:
        """Return the URI if that is an identifier or names an entry. Any other pointer may still find its entry."""
        prefix, _, rest = pointer.partition(":")
        for pattern, replacement in self.rules.get(prefix, ()):
            if match := pattern.fullmatch(rest):
                uri = _filled(replacement, match)
                is_selected = self._sources and ABSOLUTE.match(uri) and self._sources.select(uri).identifiers
                is_in_register = "#" in uri and not authority_spelt_in(pointer)
                return uri if is_selected or is_in_register or authority_spelt_in(uri) else pointer
        return pointer


def _filled(replacement: str, match: re.Match[str]) -> str:
    groups = dict(enumerate([match[0], *match.groups("")]))
    return re.sub(r"\$([0-9])", lambda number: groups.get(int(number[1]), ""), replacement)
