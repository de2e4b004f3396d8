"""Making a dump of triples or rows."""

import os
from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Unpack

from ..beacon.reading.reader import read_header
from ..io.inputs import Source, name_of, open_input
from ..model.dump import Dump, DumpMetadata, UriSpace
from ..model.errors import OptionError
from ..model.findings import Findings
from ..model.meta import Meta, label_predicate, relation_of, without_templates
from ..model.options import TABLE_COLUMNS, ReadOptions, ReadSettings
from ..model.text import quoted
from ..model.vocabulary import SEE_ALSO
from ..origins.graphs.linkset import Linkset
from ..origins.graphs.triples import TriplesByPredicate
from ..origins.rows_to_links import Resolver, Texts, counted, inverted
from ..origins.terms import Rows, in_columns
from ..uris.builder import UriBuilder
from ..uris.pattern import has_expression
from ..uris.relations import inverse, resolve_relation
from .origins import Fetcher, Origin
from .reading import checked_batches, finish_dump

if TYPE_CHECKING:
    import rdflib

# What a description says of its own links, and is not true of others made from them.
_OF_THE_LINKS = ("FEED", "MESSAGE", "ANNOTATION", "SOURCESET", "TARGETSET")


@dataclass(frozen=True)
class Selection:
    relation: str | None = None
    invert: bool = False
    count: bool = False
    labels: bool = True
    header: str | os.PathLike[str] | None = None

    @property
    def wants_texts(self) -> bool:
        return self.labels and not self.count


def extract(
    source: "Source | rdflib.Graph | None" = None,
    *,
    endpoint: str | None = None,
    store: str | os.PathLike[str] | None = None,
    query: str | os.PathLike[str] | None = None,
    graph: str | None = None,
    relation: str | None = None,
    invert: bool = False,
    count: bool = False,
    labels: bool = True,
    header: str | os.PathLike[str] | None = None,
    page_size: int | None = None,
    **options: Unpack[ReadOptions],
) -> Dump:
    """Make a dump of an rdflib graph, an RDF file, a table, a SPARQL endpoint or the embedded store."""
    origin = Origin(source, endpoint, store, query, graph, page_size)
    selection = Selection(relation, invert, count, labels, header)
    return extract_dump(origin, selection, ReadSettings.of(options, TABLE_COLUMNS), Findings(origin.name))


def extract_dump(
    origin: Origin, selection: Selection, reading: ReadSettings, findings: Findings, for_writer: bool = False
) -> Dump:
    relation = _resolved(selection.relation)
    given = _given_fields(selection.header, reading, findings)
    if selection.count and "TARGET" not in given:
        raise OptionError("--count needs the pattern of the pages that list the hits: --set TARGET=https://…/{ID}")
    removed = {name for name, value in reading.meta.items() if not value}
    reading = replace(reading, meta=given)
    with ExitStack() as stack:
        data = Fetcher(origin, reading, findings, stack).fetch(relation, selection.wants_texts, selection.invert)
        spaces: list[Texts] = [None, None]
        if isinstance(data, TriplesByPredicate):
            table, fields, spaces = _from_triples(data, relation, selection, given, findings)
        else:
            table = inverted(in_columns(data), findings) if selection.invert else in_columns(data)
            fields = {"RELATION": relation} if relation and not selection.count else {}
        if selection.invert and not selection.count:
            table = (replace(rows, relations=_inverses(rows.relations)) for rows in table)
            fields.update({"RELATION": inverse(fields["RELATION"])} if "RELATION" in fields else {})
        fields = {name: value for name, value in {**fields, **given}.items() if name not in removed}
        if not selection.labels:
            table = (replace(rows, labels=[], hits=[], descriptions=[]) for rows in table)
            fields = without_templates(fields)
        if selection.count:
            table = counted(table, UriBuilder(field="PREFIX", canonical=reading.canonical), findings)
        if "RELATION" in given and not has_expression(given["RELATION"]):
            table = (replace(rows, relations="") for rows in table)

        default = SEE_ALSO if has_expression(relation_of(fields)) else relation_of(fields)
        resolver = Resolver(table, default, spaces, reading, findings)
        sources, targets = UriSpace(resolver.source.space), UriSpace(resolver.target.space)
        metadata = DumpMetadata(
            Meta({**fields, "PREFIX": resolver.prefix}), sources=sources, targets=targets, given=frozenset(given)
        )
        # A triple that a query or a file repeats is no duplicate worth a word; a repeated row is.
        duplicates = Findings() if isinstance(data, TriplesByPredicate) else findings
        if for_writer and isinstance(data, TriplesByPredicate):
            # The writer sorts, which removes them anyway.
            reading = replace(reading, keep_duplicates=True)
        return finish_dump(
            metadata, checked_batches(resolver.batches(), metadata, reading, findings, duplicates), findings, stack
        )


def _inverses(relations: str | list[str]) -> str | list[str]:
    return inverse(relations) if isinstance(relations, str) else [name and inverse(name) for name in relations]


def _resolved(written: str | None) -> str | None:
    relation = resolve_relation(written) if written else None
    if written and (not relation or has_expression(relation)):
        raise OptionError(f"--relation {quoted(written)} is no IRI or known prefixed name such as owl:sameAs")
    return relation


def _given_fields(header: str | os.PathLike[str] | None, reading: ReadSettings, findings: Findings) -> dict[str, str]:
    """The header file's fields with --set on top, checked as those of any dump are."""
    own = Findings(name_of(header) if header else findings.file)
    with ExitStack() as stack:
        chunks = stack.enter_context(open_input(header, reading.max_size)).chunks if header else iter([])
        fields = dict(read_header(chunks, reading, own))
    findings.extend(own)
    if "TARGETPREFIX" in fields:
        prefix = fields.pop("TARGETPREFIX")
        fields.setdefault("TARGET", prefix if has_expression(prefix) else prefix + "{+ID}")
    return fields


def _from_triples(
    triples: TriplesByPredicate,
    relation: str | None,
    selection: Selection,
    given: Mapping[str, str],
    findings: Findings,
) -> tuple[Iterator[Rows], dict[str, str], list[Texts]]:
    linkset = Linkset(triples, relation, given.get("RELATION"), findings)
    fields, spaces = linkset.fields, linkset.spaces
    rows = linkset.rows(label_predicate({**fields, **given}) if selection.wants_texts else None, selection.invert)
    if selection.invert or selection.count:
        fields = {name: value for name, value in without_templates(fields).items() if name not in _OF_THE_LINKS}
    if len(linkset.relations) == 1 and not selection.count:
        fields["RELATION"] = linkset.relations[0]
    return rows, fields, spaces[::-1] if selection.invert else spaces
