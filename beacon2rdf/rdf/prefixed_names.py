"""Prefixed names for Turtle."""

import re

from ..bulk.interleaving import Pieces
from ..model.columns import with_values
from ..model.links import Uris
from ..model.text import unmatched_rows
from ..model.vocabulary import NAMESPACES
from ..uris.authorities import AUTHORITIES, GND

_LETTER = "A-Za-z0-9_:\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u02ff"
_LOCAL = re.compile(rf"(?![.-])(?:[{_LETTER}.-]++|%[0-9A-Fa-f]{{2}})++(?<!\.)")
_SIMPLE_LOCAL = "[A-Za-z0-9_][A-Za-z0-9_-]*+"
_OLD_GND = GND.before.replace("https:", "http:")
_KNOWN = {
    **{namespace: prefix for prefix, namespace in NAMESPACES.items()},
    **{authority.before: authority.prefix for authority in AUTHORITIES},
    _OLD_GND: "oldgnd",
}


class PrefixedNames:
    """Abbreviates with the given namespaces, and notes which it used."""

    def __init__(self, prefixes: dict[str, str]) -> None:
        self.prefixes = prefixes
        self._used: set[str] = set()

    @classmethod
    def offering_all(cls, source_space: str) -> "PrefixedNames":
        return cls({source_space: "source", **_KNOWN} if source_space.endswith(("/", "#")) else _KNOWN)

    def narrowed(self) -> "PrefixedNames":
        """Return a copy with only the namespaces used so far."""
        prefixes = {namespace: self.prefixes[namespace] for namespace in self._used}
        if _OLD_GND in prefixes and GND.before not in prefixes:
            prefixes[_OLD_GND] = GND.prefix
        return PrefixedNames(dict(sorted(prefixes.items(), key=lambda item: item[1])))

    def one(self, iri: str) -> str:
        """Return the IRI as a prefixed name if it can be one, else in angle brackets."""
        cut = max(iri.rfind("/"), iri.rfind("#")) + 1
        namespace = iri[:cut]
        if namespace in self.prefixes and _LOCAL.fullmatch(iri, cut):
            self._used.add(namespace)
            return f"{self.prefixes[namespace]}:{iri[cut:]}"
        return f"<{iri}>"

    def column(self, uris: Uris) -> Pieces:
        """Return what `one` gives for each URI, without looking at each where their shared text decides."""
        values, before, after = uris
        if before in self.prefixes and not after:
            if not (others := unmatched_rows(_SIMPLE_LOCAL, values)):
                return [self.prefixes[before], ":", values]
            names = Uris(values, self.prefixes[before] + ":").full()
            return [with_values(names, {row: self.one(uris.at(row)) for row in others})]
        if not any(_may_abbreviate(namespace, before, after) for namespace in self.prefixes):
            return ["<", before, values, after, ">"]
        return [list(map(self.one, uris.full()))]


def _may_abbreviate(namespace: str, before: str, after: str) -> bool:
    """Whether a URI between these two texts could be a name in the namespace."""
    if before.startswith(namespace):
        return not re.search(r"[/#?=&]", before[len(namespace) :] + after)
    return namespace.startswith(before)
