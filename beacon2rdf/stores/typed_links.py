"""--type in a store, which the store itself answers."""

from itertools import chain

from ..model.errors import DumpError
from ..origins.graphs.classes import LINKS_SAMPLED, absent_class
from ..origins.request import Request
from ..origins.terms import term_text
from .interfaces import Scope, union


class LinkPatterns:
    """Writes the patterns of the links that are asked for: all of a relation, or those with an end of some classes."""

    def __init__(self, scope: Scope, asked: dict[str, list[str]], relations: list[str], request: Request) -> None:
        self._scope, self._relations, self._request = scope, relations, request
        iris = list(dict.fromkeys(chain(*asked.values())))
        counts = scope.counts([scope.around(f"?s a <{iri}>") for iri in iris], 1)
        self._classes = [iri for iri, count in zip(iris, counts, strict=True) if count]
        if absent := [written for written, own in asked.items() if set(own).isdisjoint(self._classes)]:
            raise self.refusal(absent)

    def of(self, relation: str, subject: str = "?s", value: str = "?o") -> str:
        links = self._scope.around(f"{subject} <{relation}> {value}")
        if not self._classes:
            return links
        return union([f"{links} {self._members(end)}" for end in (subject, value)])

    def refusal(self, absent: list[str]) -> DumpError:
        links = union([self._scope.around(f"?s <{relation}> ?o") for relation in self._relations])
        ends = [f"{{ SELECT ({end} AS ?end) {{ {links} }} LIMIT {LINKS_SAMPLED // 10} }}" for end in ("?s", "?o")]
        pattern = f"{union(ends)} {self._scope.around('?end a ?class')}"
        rows = self._scope.select("?class (COUNT(DISTINCT ?end) AS ?n)", pattern, "GROUP BY ?class").rows
        counts = {term_text(name): int(term_text(count)) for name, count in rows if name}
        return absent_class(absent, counts, self._request)

    def _members(self, variable: str) -> str:
        return self._scope.apart(
            variable, union([self._scope.around(f"{variable} a <{iri}>") for iri in self._classes])
        )
