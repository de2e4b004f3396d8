"""From tokens to links. Text and XML, the general path and the fast path all end here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import compress, count, filterfalse
from operator import eq
from typing import NamedTuple

from ...fields.values import label_predicate
from ...model.chunks import BATCH_CHARACTERS, chunked_by_size
from ...model.columns import Column, column_if_filled, with_values, without_items, without_rows
from ...model.dump import DumpMetadata, UriSpace
from ...model.findings import Findings, Report
from ...model.links import Batch, Uris
from ...model.meta import LINK_FIELDS, relation_of
from ...model.options import ReadSettings
from ...model.text import normalize, quoted
from ...uris.column_builder import BuiltColumn, ColumnBuilder
from ...uris.uri_builder import UriBuilder
from ..tokens_to_labels import TokensToLabels
from .checked_header import CheckedHeader
from .token_roles import Tokens

TokenLine = tuple[int, str, Tokens]
"""A line's number, its text, and its tokens as named."""

_MOST_ROWS = 8192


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


class _SingleRows:
    """The rows of a batch that were built one by one, to be put back among the columns."""

    def __init__(self, built: dict[int, _Row | None], batch_size: int) -> None:
        self.dropped = [row for row, link in built.items() if not link]
        self._links = {row: link for row, link in built.items() if link}
        self._batch_size = batch_size

    def values(self, name: str) -> dict[int, str]:
        """Return one attribute of `_Row`, by row."""
        return {row: getattr(link, name) for row, link in self._links.items()}

    def merged_into(self, column: Column, name: str) -> Column:
        """Return the column with these rows' values, and without the rows that gave no link."""
        values = self.values(name)
        if not column and not any(values.values()):
            return []
        column = with_values(column or [""] * self._batch_size, values)
        return without_rows(column, self.dropped) if self.dropped else column


class LinkBuilder:
    """Makes links of tokens, under one dump's patterns."""

    def __init__(self, fields: CheckedHeader, reading: ReadSettings, findings: Findings) -> None:
        self.findings = findings
        self.nfkc = reading.nfkc
        self.meta = fields.meta
        self._uri_forms = reading.canonical, reading.iri
        self.source = UriBuilder(fields.prefix, "PREFIX", reading.canonical or reading.canonical_sources, reading.iri)
        self.target = UriBuilder(fields.target, "TARGET", *self._uri_forms)
        self.own_target = (
            UriBuilder(fields.target_prefix, "TARGETPREFIX", *self._uri_forms) if fields.target_prefix else self.target
        )
        """The builder for lines that have a target token."""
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
        identifiers = {named.source, named.target} - {""}
        for before, after in zip(written, cleaned, strict=True):
            if after in identifiers and " ".join(before.split()) != after:
                report("normalized", f"the identifier {quoted(before.strip())} was read as {quoted(after)}")

    def build(self, entries: Iterable[TokenLine]) -> Iterator[Batch]:
        """Yield the batches of lines that have been split and normalised one by one."""
        for chunk in chunked_by_size(entries, self.batch_rows, lambda entry: len(entry[1])):
            lines, texts, tokens = zip(*chunk, strict=True)
            columns = TokenColumns(lines, "\n".join(texts), *map(list, zip(*tokens, strict=True)))
            yield self.build_columns(columns, set(), chunk.__getitem__)

    def build_columns(self, tokens: TokenColumns, odd_rows: set[int], read: Callable[[int], TokenLine | None]) -> Batch:
        """Build a batch by column.

        The `odd_rows`, and those with a token of no known form, are `read` and built singly.
        """
        sources = self._columns(self.source).build(tokens.sources)
        targets, of_other_builder = self._target_column(sources, tokens.targets)
        single_rows = {*odd_rows, *sources.unbuilt, *targets.unbuilt, *of_other_builder}
        singles = _SingleRows(
            self._build_singly(single_rows, sources.findings + targets.findings, read), len(tokens.sources)
        )

        source_uris = sources.uris.replaced(singles.values("source"))
        target_uris = targets.uris.replaced(singles.values("target"))
        batch = Batch(source_uris, relation_of(self.meta), target_uris, lines=tokens.lines, text=tokens.text)
        if singles.dropped:
            batch = batch.without(singles.dropped)
            batch.lines = without_items(tokens.lines, singles.dropped)
            batch.text = "\n".join(without_rows(tokens.text.split("\n"), singles.dropped))
        if self.relation:
            batch.relations = singles.merged_into([], "relation")
        batch.label_predicate = self._label_predicate
        batch.labels, batch.hits, batch.descriptions = self._to_labels.apply(
            singles.merged_into(sources.identifiers, "source_id"),
            column_if_filled(singles.merged_into(tokens.labels, "label")),
            column_if_filled(singles.merged_into(tokens.descriptions, "description")),
            singles.merged_into(targets.identifiers, "target_id"),
        )
        self._report_self_links(batch)
        return batch

    def _build_singly(
        self,
        rows: set[int],
        column_findings: list[tuple[tuple[str, ...], list[int]]],
        read: Callable[[int], TokenLine | None],
    ) -> dict[int, _Row | None]:
        """Build these rows in order, and report the findings that the columns have shown for others.

        Only the general path can word a finding, so it also takes as many of those other rows as will be shown.
        """
        earned = [(codes, list(filterfalse(rows.__contains__, earning))) for codes, earning in column_findings]
        worded: set[int] = set()
        for codes, earning in earned:
            if any(map(self.findings.wants, codes)):
                worded.update(earning[: self.findings.kept_per_code])
        built = {}
        for row in sorted(rows | worded):
            entry = read(row)
            built[row] = self._build_row(entry) if entry else None
        for codes, earning in earned:
            already_counted = len(worded.intersection(earning)) if worded else 0
            self.findings.count_more(codes, len(earning) - already_counted)
        return built

    def _target_column(self, other_end: BuiltColumn, tokens: Column) -> tuple[BuiltColumn, Iterable[int]]:
        """Return the targets, and the rows that need another builder than most."""
        sources, has_tokens = other_end.identifiers, any(tokens)
        needs_both_tokens = self._alternative and self._alternative.takes_source and has_tokens
        if self.relation or needs_both_tokens:
            return BuiltColumn(Uris(sources), sources, unbuilt=range(len(sources))), ()
        if not has_tokens:
            return self._columns(self.target).build_from(other_end), ()
        if all(tokens):
            return self._columns(self.own_target).build(tokens), ()
        filled = [token or source for token, source in zip(tokens, sources, strict=True)]
        rows_with_token = () if self.own_target is self.target else compress(count(), tokens)
        return self._columns(self.target).build(filled), rows_with_token

    def _build_row(self, entry: TokenLine) -> _Row | None:
        """Build and check each URI of one line on its own. This is the general path."""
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
