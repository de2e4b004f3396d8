"""From tokens to links. Text and XML, the general path and the fast path all end here."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import compress, count
from operator import eq

from ...fields.values import label_predicate
from ...model.dump import DumpMetadata, UriSpace, chunked
from ...model.findings import Findings, Report
from ...model.links import Batch, Uris, text_column
from ...model.meta import LINK_FIELDS, relation_of
from ...model.options import ReadSettings
from ...model.text import normalize, quoted
from ...uris.builder import UriBuilder
from ..tokens_to_labels import Column, TokensToLabels
from .checked_header import CheckedHeader
from .token_roles import Tokens

TokenLine = tuple[int, str, Tokens]
"""A line's number, its text, and its tokens as named."""

_MOST_ROWS = 4096
_BATCH_CHARACTERS = 2 << 20


class LinkBuilder:
    """Makes links of tokens, under one dump's patterns."""

    def __init__(self, fields: CheckedHeader, reading: ReadSettings, findings: Findings) -> None:
        self.findings = findings
        self.nfkc = reading.nfkc
        self.meta = fields.meta
        self._uri_forms = reading.canonical, reading.iri
        self.source = UriBuilder(fields.prefix, "PREFIX", *self._uri_forms)
        self.target = UriBuilder(fields.target, "TARGET", *self._uri_forms)
        self.own_target = (
            UriBuilder(fields.target_prefix, "TARGETPREFIX", *self._uri_forms) if fields.target_prefix else self.target
        )
        """The end for lines with a target token."""
        if fields.target.is_whole_uri:
            self.target = self.own_target
        self._alternative = fields.alternative
        if fields.alternative:
            self.own_target = UriBuilder(fields.alternative.pattern, "ALTTARGET", *self._uri_forms)
        self.relation = UriBuilder(fields.relation, "RELATION", iri=reading.iri) if fields.relation else None
        self._to_labels = TokensToLabels(self.meta, reading.nfkc)
        self._label_predicate = label_predicate(self.meta)
        # Every link repeats these fields, so long ones make for small batches.
        repeated = sum(len(self.meta.get(name, "")) for name in (*LINK_FIELDS, "MESSAGE", "DESCRIPTION", "ANNOTATION"))
        self.batch_rows = max(1, min(_MOST_ROWS, _BATCH_CHARACTERS // (repeated + 1)))

    def metadata(self) -> DumpMetadata:
        return DumpMetadata(self.meta, sources=UriSpace(self.source.space), targets=UriSpace(self.target.space))

    def normalized(self, tokens: Iterable[str]) -> list[str]:
        return [normalize(token, self.nfkc) for token in tokens]

    def report_normalized(self, written: Sequence[str], cleaned: Sequence[str], named: Tokens, report: Report) -> None:
        """Report an identifier in which more than white space has changed."""
        for before, after in zip(written, cleaned, strict=True):
            if (
                before != after
                and after in (named.source, named.target)
                and after
                and " ".join(before.split()) != after
            ):
                report("normalized", f"the identifier {quoted(before.strip())} was read as {quoted(after)}")

    def build(self, entries: Iterable[TokenLine]) -> Iterator[Batch]:
        """The general path: each URI is built and checked on its own."""
        for rows in chunked(filter(None, map(self._row, entries)), min(self.batch_rows, 256)):
            lines, texts, sources, relations, targets, ids, labels, descriptions, target_ids = map(
                list, zip(*rows, strict=True)
            )
            batch = Batch(Uris(sources), relations if self.relation else relation_of(self.meta), Uris(targets))
            batch.lines, batch.text = lines, "\n".join(texts)
            yield self.finish(batch, ids, text_column(labels), text_column(descriptions), target_ids)

    def _row(self, entry: TokenLine) -> tuple[int, str, str, str, str, str, str, str, str] | None:
        number, text, tokens = entry
        report = self.findings.at(number, text)
        if not tokens.source:
            report("no-source", "there is no source identifier")
            return None
        source, identifier = self.source.build(tokens.source, report)
        if not source:
            return None
        target, target_id = self._target_builder(identifier, tokens.target).build(tokens.target or identifier, report)
        relation = self._relation(tokens.label, report) if self.relation else "-"
        if not target or not relation:
            return None
        return number, text, source, relation, target, identifier, tokens.label, tokens.description, target_id

    def _target_builder(self, source: str, token: str) -> UriBuilder:
        if token and self._alternative and self._alternative.takes_source:
            return UriBuilder(self._alternative.for_source(source), "ALTTARGET", *self._uri_forms)
        return self.own_target if token else self.target

    def _relation(self, token: str, report: Report) -> str | None:
        if self.relation and token:
            return self.relation.build(token, report)[0]
        report("invalid-uri", "RELATION is a pattern, and the line has no second token to fill it")
        return None

    def finish(self, batch: Batch, ids: Column, labels: Column, descriptions: Column, target_ids: Column) -> Batch:
        """Add the texts to a batch that has its URIs."""
        batch.labels, batch.hits, batch.descriptions = self._to_labels.apply(ids, labels, descriptions, target_ids)
        batch.label_predicate = self._label_predicate
        sources, targets = batch.sources, batch.targets
        if sources.before.startswith(targets.before) or targets.before.startswith(sources.before):
            for row in compress(count(), map(eq, sources.full(), targets.full())):
                batch.report(self.findings, row, "self-link", f"{sources.at(row)} links to itself")
        return batch
