"""Making values fit for BEACON, so that none can break out of its token or its meta line."""

from collections.abc import Mapping

from ...model.columns import Column, column_to_text, with_values
from ...model.findings import Findings
from ...model.links import Batch
from ...model.meta import is_template, shapes_links
from ...model.text import normalize, quoted
from ...uris.link_cleaner import LinkCleaner
from ...uris.uri_builder import UriBuilder
from .. import grammar

_BAR_IN_TEXT = "¦"


class ValueCleaner:
    """Changes what BEACON cannot hold, and reports each change."""

    def __init__(self, xml: bool, is_checked: bool, findings: Findings) -> None:
        self._is_checked = is_checked
        self._is_xml = xml
        self._findings = findings
        # Whatever made the dump has already said what is wrong with its identifiers.
        self._links = LinkCleaner(UriBuilder(field="PREFIX"), UriBuilder(field="TARGET"), findings, "bad-identifier")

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
        if not self._is_checked:
            batch.clean_texts(self._findings, nfkc=False)
        return self._links.cleaned(self.without_bars(batch, fields))

    def without_bars(self, batch: Batch, fields: Mapping[str, str]) -> Batch:
        if not self._is_xml:
            batch.labels = self._column_without_bars(batch, batch.labels, fields.get("MESSAGE", ""), is_message=True)
            batch.descriptions = self._column_without_bars(batch, batch.descriptions, fields.get("DESCRIPTION", ""))
        return batch

    def _column_without_bars(self, batch: Batch, texts: Column, field: str, is_message: bool = False) -> Column:
        """Replace the bars in texts. A meta line may hold bars, so those that its `field` supplies can stay."""
        has_template_with_bar = "|" in field and is_template(field)
        if has_template_with_bar or "|" not in column_to_text(texts):
            return texts
        rows = [row for row, text in enumerate(texts) if "|" in text and not (is_message and text == field)]
        for row in rows:
            batch.report(self._findings, row, "text-changed", f"the bar in {quoted(texts[row])} became {_BAR_IN_TEXT}")
        return with_values(texts, {row: texts[row].replace("|", _BAR_IN_TEXT) for row in rows})
