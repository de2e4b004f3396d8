"""Making values fit for BEACON, so that none can break out of its token or its meta line."""

from collections.abc import Mapping
from dataclasses import replace

from ...model.columns import column_to_text, with_values
from ...model.findings import Findings
from ...model.links import Batch, Uris
from ...model.meta import shapes_links, without_templates
from ...model.text import normalize, quoted
from ...uris.column_builder import ColumnBuilder
from ...uris.pattern import has_expression
from ...uris.relations import resolve_relation
from ...uris.uri_builder import UriBuilder
from .. import grammar

_BAR_IN_TEXT = "¦"


class ValueCleaner:
    """Changes what BEACON cannot hold, and reports each change."""

    def __init__(self, xml: bool, has_normal_texts: bool, findings: Findings) -> None:
        self._has_normal_texts = has_normal_texts
        self._is_xml = xml
        self._findings = findings
        self._source, self._target = UriBuilder(field="PREFIX"), UriBuilder(field="TARGET")
        self._columns = {end: ColumnBuilder(end) for end in (self._source, self._target)}

    def fields(self, meta: Mapping[str, str]) -> dict[str, str]:
        """The meta fields, without those that the writer decides itself."""
        fields = {}
        for name, value in meta.items():
            if name != "FORMAT" and not shapes_links(name, value):
                fields[name] = self.as_read(name, value)
                if fields[name] != " ".join(value.split()) or "\n" in value.strip():
                    self._findings.add("text-changed", f"{name} is written as {quoted(fields[name])}")
        return {name: value for name, value in fields.items() if value}

    def as_read(self, name: str, value: str) -> str:
        """What a reader will make of a meta value."""
        value = normalize(value, nfkc=False)
        while not self._is_xml and (start := grammar.find_glued_field(name, value)) is not None:
            value = f"{value[: start + 1]} {value[start + 1 :]}"
        line = None if self._is_xml else grammar.read_meta_line(f"#{name}: {value}")
        return line[1].strip() if line else value

    def links(self, batch: Batch, fields: Mapping[str, str]) -> Batch:
        if not self._has_normal_texts:
            batch.clean_texts(self._findings, nfkc=False)
        self.without_bars(batch, fields)
        sources, targets = self._uris(batch.sources, self._source), self._uris(batch.targets, self._target)
        batch = replace(
            batch, sources=sources, relations=self._relations(batch), targets=targets, lines=(), text="", repeats={}
        )
        if all(sources.values) and all(targets.values):
            return batch
        ends = zip(sources.values, targets.values, strict=True)
        return batch.without(row for row, both in enumerate(ends) if not all(both))

    def without_bars(self, batch: Batch, fields: Mapping[str, str]) -> Batch:
        def cleaned(name: str, column: list[str]) -> list[str]:
            # A meta line may hold bars, so those that a template or MESSAGE puts there can stay.
            may_stay = "|" in fields.get(name, "") and name not in without_templates(fields)
            if self._is_xml or may_stay or "|" not in column_to_text(column):
                return column
            rows = [
                row
                for row, text in enumerate(column)
                if "|" in text and (name, text) != ("MESSAGE", fields.get("MESSAGE"))
            ]
            for row in rows:
                batch.report(
                    self._findings, row, "text-changed", f"the bar in {quoted(column[row])} became {_BAR_IN_TEXT}"
                )
            return with_values(column, {row: column[row].replace("|", _BAR_IN_TEXT) for row in rows})

        batch.labels, batch.descriptions = cleaned("MESSAGE", batch.labels), cleaned("DESCRIPTION", batch.descriptions)
        return batch

    def _relations(self, batch: Batch) -> str | list[str]:
        """Expanded, and as one string if all links share one."""
        relations = {name: resolve_relation(name) or "" for name in batch.distinct_relations()}
        if unusable := [name for name, uri in relations.items() if not uri or has_expression(uri)]:
            raise self._findings.refusal("bad-relation", f"the relation {quoted(min(unusable))} is not a URI")
        distinct = set(relations.values())
        return distinct.pop() if len(distinct) == 1 else [relations[name] for name in batch.relation_column()]

    def _uris(self, uris: Uris, end: UriBuilder) -> Uris:
        """The URIs as a reader would build them, and "" for those that it would refuse."""

        def report(code: str, message: str) -> None:
            # Whatever made the dump has already said that.
            if code != "bad-identifier":
                self._findings.add(code, message)

        if safe := self._columns[end].plain_urls(uris):
            return safe
        full = uris.full()
        others = end.plain_tokens.other_rows(full) if end.plain_tokens else range(len(full))
        return Uris(with_values(full, {row: end.build(full[row], report)[0] or "" for row in others}))
