"""Rows to links: a value may be a full URI or a bare identifier."""

import re
from collections.abc import Collection, Iterator
from functools import partial
from itertools import chain, islice
from urllib.parse import unquote

from ..model.columns import column_if_filled, column_to_text
from ..model.dump import SAMPLE_SIZE, DumpMetadata, UriSpace
from ..model.findings import Report
from ..model.links import COUNT, Batch, Link, Uris, are_counts
from ..model.meta import Meta, relation_of
from ..model.options import ReadSettings
from ..model.text import normalize, plural, printable, quoted
from ..model.vocabulary import SEE_ALSO
from ..uris import gnd
from ..uris.authorities import GND, identify
from ..uris.column_builder import ColumnBuilder
from ..uris.encoding import encode_reserved, is_http
from ..uris.pattern import Pattern, has_expression
from ..uris.relations import resolve_relation
from ..uris.uri_builder import UriBuilder
from .identifiers import ABSOLUTE
from .request import Account, Request
from .rows import LinkRows, Rows, Texts
from .terms import BLANK, FLAWED


def rows_to_links(found: LinkRows, request: Request) -> tuple[DumpMetadata, Iterator[Batch]]:
    relation = SEE_ALSO if has_expression(relation_of(found.fields)) else relation_of(found.fields)
    resolver = _Resolver(found, relation, request)
    metadata = DumpMetadata(
        Meta({**found.fields, "PREFIX": resolver.prefix}),
        sources=UriSpace(resolver.source.space),
        targets=UriSpace(resolver.target.space),
        given=frozenset(request.given),
    )
    metadata.notes = partial(_notes, request.account, metadata.sample)
    return metadata, resolver.batches()


class _Side:
    """The sources or the targets of rows, which may be bare identifiers or full URIs."""

    def __init__(self, field: str, written: str, described: Texts, reading: ReadSettings) -> None:
        # Checked, and reported on, when the header was read.
        self.pattern = Pattern.parse(normalize(written))
        self.bare = UriBuilder(self.pattern, field, reading.canonical, reading.iri)
        self.full = UriBuilder(field=field, canonical=reading.canonical, iri=reading.iri)
        self.space = self.bare.space if written else described or ("", "")
        self._hint = self.pattern.texts if written else self.space
        self._nfkc = reading.nfkc
        self._columns = ColumnBuilder(self.bare), ColumnBuilder(self.full)

    def uri(self, value: str, report: Report) -> str | None:
        # An IRI's letters are its identity, so only bare identifiers are normalised.
        value = normalize(value, self._nfkc and not ABSOLUTE.match(value.lstrip()))
        return (self.full if ABSOLUTE.match(value) else self.bare).build(value, report)[0]

    def column(self, values: list[str]) -> tuple[Uris, Collection[int]]:
        """The URIs, and the rows that are left to `uri`."""
        is_full = ABSOLUTE.match(values[len(values) // 2])
        if is_full and (uris := self._columns[1].plain_urls(Uris(values), self._hint)):
            return uris, ()
        built = self._columns[bool(is_full)].build(values)
        # Besides URIs, blank nodes have a colon.
        others = (
            ()
            if is_full or ":" not in column_to_text(values)
            else (row for row, text in enumerate(values) if ":" in text)
        )
        return built.uris, {*built.unbuilt, *built.rows_with_findings(), *others}

    def identifier(self, value: str) -> str:
        """What names the same thing at the other end."""
        value = normalize(value, self._nfkc)
        if not is_http(value):
            return value
        if not self.pattern.is_whole_uri and (inner := self.pattern.find(encode_reserved(value))):
            return self.pattern.decode(inner)
        found = identify(value)
        return found[1] if found else unquote(re.split(r"[/#=]", value.rstrip("/"))[-1])


class _Resolver:
    """Builds and checks the URIs of rows."""

    def __init__(self, found: LinkRows, relation: str, request: Request) -> None:
        rows, spaces, reading, findings = found.rows, found.spaces, request.reading, request.findings
        self._holds = found.holds
        self._account = request.account
        first = list(islice(rows, 1))
        self._rows = chain(first, rows)
        self._relation = relation
        self._nfkc = reading.nfkc
        self._findings = findings
        self.prefix = reading.meta.get("PREFIX", "")
        sample = [normalize(source) for rows in first for source in rows.sources[:SAMPLE_SIZE] if source]
        if not self.prefix and gnd.are_mostly_numbers(sample):
            self.prefix = GND.before
            findings.add(
                "prefix-assumed", f"there is no PREFIX; {GND.before} is assumed, as the sources are GND numbers"
            )
        self.source = _Side("PREFIX", self.prefix, spaces[0], reading)
        self.target = _Side("TARGET", reading.meta.get("TARGET", ""), spaces[1], reading)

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
        left_out = self._account.left_out_as_text()
        if errors:
            is_bare = errors[0].endswith("is not a usable URI")
            cause = errors[0] + "; bare identifiers need --set PREFIX=… or --set TARGET=…" * is_bare
        else:
            cause = f"{left_out or 'no identifier fits'}; check PREFIX, and --columns or --relation"
        return f"there is no link among {self._holds}: {cause}"

    def _batch(self, rows: Rows) -> Batch:
        findings, targets = self._findings.of(rows.file), rows.targets
        source_uris, odd_sources = self.source.column(rows.sources)
        if targets is None:
            if self.target.pattern.is_whole_uri:
                message = (
                    "there is no target column; add one, or give the targets' pattern with --set TARGET=https://…/{ID}"
                )
                raise findings.refusal("no-usable-links", message)
            are_bare = not odd_sources and source_uris.values is rows.sources and source_uris.before
            targets = rows.sources if are_bare else list(map(self.source.identifier, rows.sources))
        target_uris, odd_targets = self.target.column(targets)
        odd = sorted({*odd_sources, *odd_targets})
        pairs = {row: self._uris(rows.sources[row], targets[row], findings.at(rows.line(row))) for row in odd}
        source_uris = source_uris.replaced({row: pair[0] for row, pair in pairs.items() if pair})
        target_uris = target_uris.replaced({row: pair[1] for row, pair in pairs.items() if pair})
        batch = Batch(source_uris, self._relations(rows), target_uris, rows.labels, [], rows.descriptions)
        batch.lines, batch.file = rows.lines, rows.file
        batch.hits = rows.hits and column_if_filled(self._counts(batch, rows.hits))
        batch.clean_texts(self._findings, self._nfkc)
        return batch if all(pairs.values()) else batch.without(row for row, pair in pairs.items() if not pair)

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

    def _counts(self, batch: Batch, hits: list[str]) -> list[str]:
        if are_counts(hits):
            return hits
        counts = [re.sub(r"^\+?0*(?=[0-9])", "", normalize(value)) for value in hits]
        for row, count in enumerate(counts):
            if count and not re.fullmatch(COUNT, count):
                batch.report(self._findings, row, "text-changed", f"{quoted(count)} is not a count, and is left out")
                counts[row] = ""
        return counts


def has_both_ends(source: str, target: str, report: Report) -> bool:
    for role, value in (("source", source), ("target", target)):
        if not value.strip():
            about = f" of {quoted(source)}" * (role == "target")
            report("no-source" if role == "source" else "no-target", f"the {role}{about} is missing")
        elif value.startswith(BLANK):
            report("no-source", f"the {role} is a blank node")
        elif value.startswith(FLAWED):
            cause = "is not a usable IRI" if ":" in value else "is a relative IRI, and the data gives no base"
            report("invalid-uri", f"the {role} {quoted(value[1:])} {cause}")
        else:
            continue
        return False
    return True


def _notes(account: Account, sample: list[Link]) -> list[str]:
    notes = [account.roles_as_text()]
    for link in sample[:1]:
        label = f' "{printable(link.label, 100)}"' if link.label else ""
        notes.append(f"{link.source} → {link.target}{label}" + (f" ({link.hits:,})" if link.hits is not None else ""))
    if left_out := account.left_out_as_text():
        notes.append(f"left out: {left_out}")
    if account.unused:
        notes.append(f"not used: {account.unused_as_text()}")
    shared, example = account.shared_identifiers
    if shared:
        notes.append(f"on several records: {plural(shared, 'identifier')}, such as {printable(example, 100)}")
    return list(filter(None, notes))
