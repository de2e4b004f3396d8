"""Making values fit for BEACON, so that none can break out of its token or its meta line."""

from collections.abc import Mapping
from dataclasses import replace

from ...model.columns import column_to_text, with_values
from ...model.findings import Findings
from ...model.links import Batch, Uris
from ...model.meta import is_template, shapes_links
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
        """Return the value as a reader would get it back from a meta line."""
        value = normalize(value, nfkc=False)
        while not self._is_xml and (start := grammar.find_glued_field(name, value)) is not None:
            value = f"{value[: start + 1]} {value[start + 1 :]}"
        line = None if self._is_xml else grammar.read_meta_line(f"#{name}: {value}")
        return line[1].strip() if line else value

    def links(self, batch: Batch, fields: Mapping[str, str]) -> Batch:
        """Return the batch with texts and URIs that BEACON can hold, and without the links that have none."""
        if not self._has_normal_texts:
            batch.clean_texts(self._findings, nfkc=False)
        self.without_bars(batch, fields)
        sources, bad_sources = self._uris(batch.sources, self._source)
        targets, bad_targets = self._uris(batch.targets, self._target)
        batch = replace(
            batch, sources=sources, relations=self._relations(batch), targets=targets, lines=(), text="", repeats={}
        )
        return batch.without(bad_sources | bad_targets) if bad_sources or bad_targets else batch

    def without_bars(self, batch: Batch, fields: Mapping[str, str]) -> Batch:
        if not self._is_xml:
            batch.labels = self._column_without_bars(batch, batch.labels, fields.get("MESSAGE", ""), is_message=True)
            batch.descriptions = self._column_without_bars(batch, batch.descriptions, fields.get("DESCRIPTION", ""))
        return batch

    def _column_without_bars(self, batch: Batch, texts: list[str], field: str, is_message: bool = False) -> list[str]:
        """Replace the bars in texts. A meta line may hold bars, so those that its `field` supplies can stay."""
        has_template_with_bar = "|" in field and is_template(field)
        if has_template_with_bar or "|" not in column_to_text(texts):
            return texts
        rows = [row for row, text in enumerate(texts) if "|" in text and not (is_message and text == field)]
        for row in rows:
            batch.report(self._findings, row, "text-changed", f"the bar in {quoted(texts[row])} became {_BAR_IN_TEXT}")
        return with_values(texts, {row: texts[row].replace("|", _BAR_IN_TEXT) for row in rows})

    def _relations(self, batch: Batch) -> str | list[str]:
        """Return the links' predicates in full: as one string if all share one."""
        relations = {name: resolve_relation(name) or "" for name in batch.distinct_relations()}
        if unusable := [name for name, uri in relations.items() if not uri or has_expression(uri)]:
            raise self._findings.refusal("bad-relation", f"the relation {quoted(min(unusable))} is not a URI")
        distinct = set(relations.values())
        return distinct.pop() if len(distinct) == 1 else [relations[name] for name in batch.relation_column()]

    def _uris(self, uris: Uris, end: UriBuilder) -> tuple[Uris, set[int]]:
        """Return the URIs as a reader would build them, and the rows that it would refuse."""

        def report(code: str, message: str) -> None:
            # Whatever made the dump has already said that.
            if code != "bad-identifier":
                self._findings.add(code, message)

        if safe := self._columns[end].plain_urls(uris):
            return safe, set()
        full = uris.full()
        others = end.plain_tokens.other_rows(full) if end.plain_tokens else range(len(full))
        built = {row: end.build(full[row], report)[0] or "" for row in others}
        return Uris(with_values(full, built)), {row for row, uri in built.items() if not uri}
