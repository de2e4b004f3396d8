"""Giving finished links the URIs that a reader would have built."""

from dataclasses import replace

from ..model.columns import with_values
from ..model.findings import Findings
from ..model.links import Batch, Uris
from ..model.text import quoted
from .column_builder import ColumnBuilder
from .pattern import has_expression
from .relations import resolve_relation
from .uri_builder import UriBuilder


class LinkCleaner:
    """Encodes and repairs the URIs of links, and leaves out the links that have no valid ones."""

    def __init__(self, source: UriBuilder, target: UriBuilder, findings: Findings, unreported_code: str = "") -> None:
        self._source, self._target = source, target
        self._columns = {end: ColumnBuilder(end) for end in (source, target)}
        self._findings = findings
        self._unreported_code = unreported_code

    def cleaned(self, batch: Batch) -> Batch:
        sources, bad_sources = self._uris(batch.sources, self._source)
        targets, bad_targets = self._uris(batch.targets, self._target)
        batch = replace(
            batch, sources=sources, relations=self._relations(batch), targets=targets, lines=(), text="", repeats={}
        )
        return batch.without(bad_sources | bad_targets) if bad_sources or bad_targets else batch

    def _relations(self, batch: Batch) -> str | list[str]:
        """Return the links' predicates in full: as one string if all share one."""
        relations = {name: resolve_relation(name) or "" for name in batch.distinct_relations()}
        if unusable := [name for name, uri in relations.items() if not uri or has_expression(uri)]:
            raise self._findings.refusal("bad-relation", f"the relation {quoted(min(unusable))} is not a URI")
        distinct = set(relations.values())
        return distinct.pop() if len(distinct) == 1 else [relations[name] for name in batch.relation_column()]

    def _uris(self, uris: Uris, end: UriBuilder) -> tuple[Uris, set[int]]:
        """Return the URIs as a reader would build them, and the rows that it would refuse."""
        if safe := self._columns[end].plain_urls(uris):
            return safe, set()
        full = uris.full()
        others = end.plain_tokens.other_rows(full) if end.plain_tokens else range(len(full))
        built = {row: end.build(full[row], self._report)[0] or "" for row in others}
        return Uris(with_values(full, built)), {row for row, uri in built.items() if not uri}

    def _report(self, code: str, message: str) -> None:
        if code != self._unreported_code:
            self._findings.add(code, message)
