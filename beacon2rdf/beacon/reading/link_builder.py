"""From tokens to links. Text and XML, the general path and the fast path all end here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import compress, count, filterfalse
from operator import eq
from typing import NamedTuple

from ...fields.values import label_predicate
from ...model.chunks import BATCH_CHARACTERS, chunked_by_size
from ...model.columns import column_if_filled, with_values, without_rows
from ...model.dump import DumpMetadata, UriSpace
from ...model.findings import KEPT_PER_CODE, Findings, Report
from ...model.links import Batch, Uris
from ...model.meta import LINK_FIELDS, relation_of
from ...model.options import ReadSettings
from ...model.text import normalize, quoted
from ...uris.column_builder import BuiltColumn, ColumnBuilder
from ...uris.uri_builder import UriBuilder
from ..tokens_to_labels import Column, TokensToLabels
from .checked_header import CheckedHeader
from .token_roles import Tokens

TokenLine = tuple[int, str, Tokens]
"""A line's number, its text, and its tokens as named."""

_MOST_ROWS = 4096


class TokenColumns(NamedTuple):
    """The tokens of some lines by role. A column that is empty throughout may have no rows."""

    lines: Sequence[int]
    text: str
    sources: Column
    labels: Column
    descriptions: Column
    targets: Column


class _Row(NamedTuple):
    """One line's URIs, and the tokens that its texts are made of."""

    source: str
    relation: str
    target: str
    source_id: str
    label: str
    description: str
    target_id: str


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
        self._columns = cache(ColumnBuilder)
        self._to_labels = TokensToLabels(self.meta, reading.nfkc)
        self._label_predicate = label_predicate(self.meta)
        # Every link repeats these fields, so long ones make for small batches.
        repeated = sum(len(self.meta.get(name, "")) for name in (*LINK_FIELDS, "MESSAGE", "DESCRIPTION", "ANNOTATION"))
        self.batch_rows = max(1, min(_MOST_ROWS, BATCH_CHARACTERS // (repeated + 1)))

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
        """From lines that have been split and normalised one by one."""
        for chunk in chunked_by_size(entries, self.batch_rows, lambda entry: len(entry[1])):
            lines, texts, tokens = zip(*chunk, strict=True)
            columns = TokenColumns(lines, "\n".join(texts), *map(list, zip(*tokens, strict=True)))
            yield self.build_columns(columns, set(), chunk.__getitem__)

    def build_columns(self, tokens: TokenColumns, unread: set[int], read: Callable[[int], TokenLine | None]) -> Batch:
        """The `unread` rows, and those with a token of no known form, are `read` and built one by one."""
        sources = self._columns(self.source).build(tokens.sources)
        targets, of_other_builder = self._target_column(sources, tokens.targets)
        singles = {*unread, *sources.unbuilt, *targets.unbuilt, *of_other_builder}
        built = self._build_singly(singles, sources.findings + targets.findings, read)
        links = {row: link for row, link in built.items() if link}
        dropped = [row for row, link in built.items() if not link]

        def merged(column: Column, name: str) -> Column:
            values = {row: getattr(link, name) for row, link in links.items()}
            column = with_values(column or [""] * len(tokens.sources), values) if column or any(values.values()) else []
            return without_rows(column, dropped) if dropped else column

        source_uris = sources.uris.replaced({row: link.source for row, link in links.items()})
        target_uris = targets.uris.replaced({row: link.target for row, link in links.items()})
        batch = Batch(source_uris, relation_of(self.meta), target_uris, lines=tokens.lines, text=tokens.text)
        if dropped:
            batch = batch.without(dropped)
            batch.lines = without_rows(list(tokens.lines), dropped)
            batch.text = "\n".join(without_rows(tokens.text.split("\n"), dropped))
        if self.relation:
            batch.relations = merged([], "relation")
        batch.label_predicate = self._label_predicate
        batch.labels, batch.hits, batch.descriptions = self._to_labels.apply(
            merged(sources.identifiers, "source_id"),
            column_if_filled(merged(tokens.labels, "label")),
            column_if_filled(merged(tokens.descriptions, "description")),
            merged(targets.identifiers, "target_id"),
        )
        self._report_self_links(batch)
        return batch

    def _build_singly(
        self,
        singles: set[int],
        earned: list[tuple[tuple[str, ...], list[int]]],
        read: Callable[[int], TokenLine | None],
    ) -> dict[int, _Row | None]:
        """In line order, and with the first rows that have `earned` a finding: only the rule itself can word one."""
        earned = [(codes, list(filterfalse(singles.__contains__, rows))) for codes, rows in earned]
        worded = {row for codes, rows in earned if any(map(self.findings.wants, codes)) for row in rows[:KEPT_PER_CODE]}
        built = {row: (entry := read(row)) and self._row(entry) for row in sorted(singles | worded)}
        for codes, rows in earned:
            self.findings.count_more(codes, len(rows) - len(worded.intersection(rows) if worded else ()))
        return built

    def _target_column(self, other_end: BuiltColumn, tokens: Column) -> tuple[BuiltColumn, Iterable[int]]:
        """The targets, and the rows that need another builder than most."""
        sources = other_end.identifiers
        if self.relation or (self._alternative and self._alternative.takes_source and any(tokens)):
            return BuiltColumn(Uris(sources), sources, range(len(sources))), ()
        if not any(tokens):
            return self._columns(self.target).build_from(other_end), ()
        if all(tokens):
            return self._columns(self.own_target).build(tokens), ()
        filled = [token or source for token, source in zip(tokens, sources, strict=True)]
        others = () if self.own_target is self.target else compress(count(), tokens)
        return self._columns(self.target).build(filled), others

    def _row(self, entry: TokenLine) -> _Row | None:
        """The general path: each URI is built and checked on its own."""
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
        return _Row(source, relation, target, identifier, tokens.label, tokens.description, target_id)

    def _target_builder(self, source: str, token: str) -> UriBuilder:
        if token and self._alternative and self._alternative.takes_source:
            return UriBuilder(self._alternative.for_source(source), "ALTTARGET", *self._uri_forms)
        return self.own_target if token else self.target

    def _relation(self, token: str, report: Report) -> str | None:
        if self.relation and token:
            return self.relation.build(token, report)[0]
        report("invalid-uri", "RELATION is a pattern, and the line has no second token to fill it")
        return None

    def _report_self_links(self, batch: Batch) -> None:
        sources, targets = batch.sources, batch.targets
        if sources.before.startswith(targets.before) or targets.before.startswith(sources.before):
            for row in compress(count(), map(eq, sources.full(), targets.full())):
                batch.report(self.findings, row, "self-link", f"{sources.at(row)} links to itself")
