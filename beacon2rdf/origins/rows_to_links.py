"""Rows to links: a value may be a full URI or a bare identifier."""

import re
from collections.abc import Collection, Iterator
from functools import partial
from itertools import chain, islice
from urllib.parse import unquote

from ..model.columns import Column, column_if_filled, column_to_text
from ..model.dump import SAMPLE_SIZE, DumpMetadata, UriSpace
from ..model.findings import Report
from ..model.links import COUNT, Batch, Uris, are_counts
from ..model.meta import Meta, relation_of
from ..model.options import ReadSettings
from ..model.text import normalize, quoted
from ..model.vocabulary import SEE_ALSO
from ..uris import gnd
from ..uris.authorities import identify
from ..uris.column_builder import ColumnBuilder
from ..uris.encoding import encode_reserved, is_http
from ..uris.pattern import Pattern, has_expression
from ..uris.relations import resolve_relation
from ..uris.uri_builder import UriBuilder
from .identifiers import ABSOLUTE
from .request import Request
from .rows import DescribedSpace, LinkRows, Rows
from .terms import BLANK, FLAWED


def rows_to_links(found: LinkRows, request: Request) -> tuple[DumpMetadata, Iterator[Batch]]:
    relation = SEE_ALSO if has_expression(relation_of(found.fields)) else relation_of(found.fields)
    builder = _BatchBuilder(found, relation, request)
    metadata = DumpMetadata(
        Meta({**found.fields, "PREFIX": builder.prefix}),
        sources=UriSpace(builder.source.space),
        targets=UriSpace(builder.target.space),
        given=frozenset(request.given),
    )
    metadata.notes = partial(request.notes.lines, metadata.sample)
    return metadata, builder.batches()


class _EndBuilder:
    """The sources or the targets of rows, which may be bare identifiers or full URIs."""

    def __init__(self, field: str, written: str, described: DescribedSpace, reading: ReadSettings) -> None:
        # Checked, and reported on, when the header was read.
        self.pattern = Pattern.parse(normalize(written))
        self.bare = UriBuilder(self.pattern, field, reading.canonical, reading.iri)
        self.full = UriBuilder(field=field, canonical=reading.canonical, iri=reading.iri)
        self.space = self.bare.space if written else described or ("", "")
        self._hint = self.pattern.texts if written else self.space
        self._nfkc = reading.nfkc
        self._bare_columns, self._full_columns = ColumnBuilder(self.bare), ColumnBuilder(self.full)

    def uri(self, value: str, report: Report) -> str | None:
        # An IRI's letters are its identity, so only bare identifiers get NFKC.
        value = normalize(value, self._nfkc and not ABSOLUTE.match(value.lstrip()))
        builder = self.full if ABSOLUTE.match(value) else self.bare
        return builder.build(value, report)[0]

    def column(self, values: Column) -> tuple[Uris, Collection[int]]:
        """Return the URIs, and the rows that are left to `uri`."""
        are_uris = ABSOLUTE.match(values[len(values) // 2])
        if are_uris and (uris := self._full_columns.plain_urls(Uris(values), self._hint)):
            return uris, ()
        built = self._full_columns.build(values) if are_uris else self._bare_columns.build(values)
        odd_rows = {*built.unbuilt, *built.rows_with_findings()}
        # Among bare identifiers, URIs and blank nodes show by their colon.
        if not are_uris and ":" in column_to_text(values):
            odd_rows.update(row for row, text in enumerate(values) if ":" in text)
        return built.uris, odd_rows

    def identifier(self, value: str) -> str:
        """Return the identifier in a source, to go into TARGET."""
        value = normalize(value, self._nfkc)
        if not is_http(value):
            return value
        if not self.pattern.is_whole_uri and (inner := self.pattern.find(encode_reserved(value))):
            return self.pattern.decode(inner)
        found = identify(value)
        return found[1] if found else unquote(re.split(r"[/#=]", value.rstrip("/"))[-1])


class _BatchBuilder:
    """Builds and checks the URIs of rows."""

    def __init__(self, found: LinkRows, relation: str, request: Request) -> None:
        self._holds = found.holds
        self._relation = relation
        self._notes = request.notes
        self._nfkc = request.reading.nfkc
        self._findings = request.findings
        first = list(islice(found.rows, 1))
        self._rows = chain(first, found.rows)
        self.prefix = request.given.get("PREFIX") or self._assumed_prefix(first)
        source_texts, target_texts = found.spaces
        self.source = _EndBuilder("PREFIX", self.prefix, source_texts, request.reading)
        self.target = _EndBuilder("TARGET", request.given.get("TARGET", ""), target_texts, request.reading)

    def _assumed_prefix(self, first: list[Rows]) -> str:
        sample = [normalize(source) for rows in first for source in rows.sources[:SAMPLE_SIZE] if source]
        return gnd.assume_prefix(self._findings.at(None)) if gnd.are_mostly_numbers(sample) else ""

    def batches(self) -> Iterator[Batch]:
        has_links = False
        for batch in map(self._batch, chain.from_iterable(map(Rows.in_batches, self._rows))):
            has_links = has_links or len(batch) > 0
            yield batch
        if not has_links and self._holds:
            raise self._findings.refusal("no-usable-links", self._why_no_links())
        if not has_links:
            message = "nothing was found, so the dump is empty; check --relation, --graph or the query"
            self._findings.add("no-links", message)

    def _why_no_links(self) -> str:
        errors = [finding.message for finding in self._findings if finding.severity == "error"]
        if not errors:
            cause = (
                f"{self._notes.left_out_as_text() or 'no identifier fits'}; check PREFIX, and --columns or --relation"
            )
        elif errors[0].endswith("is not a usable URI"):
            cause = f"{errors[0]}; bare identifiers need --set PREFIX=… or --set TARGET=…"
        else:
            cause = errors[0]
        return f"there is no link among {self._holds}: {cause}"

    def _batch(self, rows: Rows) -> Batch:
        findings = self._findings.of(rows.file)
        source_uris, odd_sources = self.source.column(rows.sources)
        targets = rows.targets
        if targets is None:
            are_bare = not odd_sources and source_uris.values is rows.sources and bool(source_uris.before)
            targets = self._sources_as_targets(rows, are_bare)
        target_uris, odd_targets = self.target.column(targets)

        odd_rows = sorted({*odd_sources, *odd_targets})
        pairs = {row: self._uris(rows.sources[row], targets[row], findings.at(rows.line(row))) for row in odd_rows}
        source_uris = source_uris.replaced({row: pair[0] for row, pair in pairs.items() if pair})
        target_uris = target_uris.replaced({row: pair[1] for row, pair in pairs.items() if pair})

        batch = Batch(source_uris, self._relations(rows), target_uris, rows.labels, descriptions=rows.descriptions)
        batch.lines, batch.file = rows.lines, rows.file
        batch.hits = column_if_filled(self._counts(batch, rows.hits))
        batch.clean_texts(self._findings, self._nfkc)
        dropped = [row for row, pair in pairs.items() if not pair]
        return batch.without(dropped) if dropped else batch

    def _sources_as_targets(self, rows: Rows, are_bare: bool) -> Column:
        if self.target.pattern.is_whole_uri:
            message = (
                "there is no target column; add one, or give the targets' pattern with --set TARGET=https://…/{ID}"
            )
            raise self._findings.of(rows.file).refusal("no-usable-links", message)
        return rows.sources if are_bare else list(map(self.source.identifier, rows.sources))

    def _relations(self, rows: Rows) -> str | list[str]:
        written = [rows.relations] if isinstance(rows.relations, str) else rows.relations
        relations = {name: resolve_relation(normalize(name) or self._relation) or "" for name in set(written)}
        if wrong := [name for name, uri in relations.items() if not uri or has_expression(uri)]:
            message = (
                f"the relation {quoted(min(wrong))} is no URI or known prefixed name; correct it, or rename its column"
            )
            raise self._findings.refusal("bad-relation", message)
        return relations[written[0]] if len(relations) == 1 else [relations[name] for name in written]

    def _uris(self, source: str, target: str, report: Report) -> tuple[str, str] | None:
        if not has_both_ends(source, target, report):
            return None
        source_uri = self.source.uri(source, report)
        target_uri = source_uri and self.target.uri(target, report)
        return (source_uri, target_uri) if source_uri and target_uri else None

    def _counts(self, batch: Batch, hits: Column) -> Column:
        """Return the hits as plain numbers, and report those that are none."""
        if are_counts(hits):
            return hits
        counts = [re.sub(r"^\+?0*(?=[0-9])", "", normalize(value)) for value in hits]
        for row, count in enumerate(counts):
            if count and not re.fullmatch(COUNT, count):
                batch.report(self._findings, row, "text-changed", f"{quoted(count)} is not a count, and is left out")
                counts[row] = ""
        return counts


def has_both_ends(source: str, target: str, report: Report) -> bool:
    """Whether both values can be the end of a link. If not, say why."""
    if not source.strip():
        report("no-source", "the source is missing")
        return False
    if not _is_usable_node(source, "source", report):
        return False
    if not target.strip():
        report("no-target", f"the target of {quoted(source)} is missing")
        return False
    return _is_usable_node(target, "target", report)


def _is_usable_node(value: str, role: str, report: Report) -> bool:
    if value.startswith(BLANK):
        report("no-source", f"the {role} is a blank node")
    elif value.startswith(FLAWED):
        cause = "is not a usable IRI" if ":" in value else "is a relative IRI, and the data gives no base"
        report("invalid-uri", f"the {role} {quoted(value[1:])} {cause}")
    return not value.startswith((BLANK, FLAWED))
