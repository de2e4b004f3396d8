"""Making a dump of triples or rows."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Unpack

from ..beacon.reading.reader import read_header
from ..io.inputs import Source, name_of, open_input
from ..model.dump import Dump, defer_distinct
from ..model.errors import OptionError
from ..model.findings import Findings
from ..model.options import Columns, ReadOptions, ReadSettings
from ..origins.graphs.jsonld_context import read_context
from ..origins.records.roles.told import Where, checked_columns, checked_where
from ..origins.relations import meanings, prefix_of
from ..origins.request import Request
from ..origins.rows_to_links import rows_to_links
from ..origins.stages import STAGES
from ..uris.link_checks import with_link_checks
from ..uris.option_checks import require_language
from ..uris.pattern import has_expression
from .origins import Origin, origin_to_rows
from .reading import distinct, finish_dump, strictly

if TYPE_CHECKING:
    import rdflib


@dataclass(frozen=True)
class Selection:
    """Which links the user wants, and in what form."""

    relation: str | Sequence[str] | None = None
    columns: Columns | None = None
    invert: bool = False
    count: bool = False
    labels: bool = True
    lang: str | None = None
    sheet: str | int | None = None
    context: str | os.PathLike[str] | None = None
    header: str | os.PathLike[str] | None = None
    force: bool = False
    records: str | None = None
    where: Where | None = None


def extract(
    source: "Source | rdflib.Graph | Sequence[Source | rdflib.Graph] | None" = None,
    *,
    endpoint: str | None = None,
    store: str | os.PathLike[str] | None = None,
    query: str | os.PathLike[str] | None = None,
    graph: str | None = None,
    relation: str | Sequence[str] | None = None,
    invert: bool = False,
    count: bool = False,
    labels: bool = True,
    lang: str | None = None,
    sheet: str | int | None = None,
    context: str | os.PathLike[str] | None = None,
    header: str | os.PathLike[str] | None = None,
    page_size: int | None = None,
    force: bool = False,
    records: str | None = None,
    where: Where | None = None,
    **options: Unpack[ReadOptions],
) -> Dump:
    """Make a dump of tables, JSON, TEI, other XML, RDF, rdflib graphs, a SPARQL endpoint or the embedded store.

    A graph whose load was left unfinished needs `force`.
    """
    origin = Origin(source, endpoint, store, query, graph, page_size)
    selection = Selection(
        relation,
        options.pop("columns", None),
        invert,
        count,
        labels,
        lang,
        sheet,
        context,
        header,
        force,
        records,
        where,
    )
    return extract_dump(origin, selection, ReadSettings.of(options), Findings(origin.name))


def extract_dump(origin: Origin, selection: Selection, reading: ReadSettings, findings: Findings) -> Dump:
    request = _request(origin, selection, reading, findings)
    with ExitStack() as stack:
        found = origin_to_rows(origin, request, stack)
        for stage in STAGES:
            found = stage(found, request)
        metadata, batches = rows_to_links(found, request)
        batches = with_link_checks(batches, metadata, findings)
        if found.reports_duplicates:
            batches = distinct(batches, metadata, reading, findings)
        dump = finish_dump(metadata, strictly(batches, reading, findings), findings, stack)
        silently = partial(distinct, metadata=metadata, reading=reading, findings=Findings())
        return dump if found.reports_duplicates else defer_distinct(dump, silently)


def _request(origin: Origin, selection: Selection, reading: ReadSettings, findings: Findings) -> Request:
    require_language(selection.lang)
    given = _given_fields(selection.header, reading, findings)
    if selection.count and "TARGET" not in given:
        raise OptionError("--count needs the pattern of the pages that list the hits: --set TARGET=https://…/{ID}")
    relations = [selection.relation] if isinstance(selection.relation, str) else list(selection.relation or ())
    for written in filter(None, relations):
        # A prefix may still be declared by the data. Anything else can be refused before that is read.
        if prefix_of(written) is None:
            meanings(written, {})
    return Request(
        replace(reading, meta=given),
        findings,
        relations=list(filter(None, relations)),
        columns=checked_columns(selection.columns),
        records=selection.records or None,
        where=checked_where(selection.where),
        graph=origin.graph,
        invert=selection.invert,
        count=selection.count,
        labels=selection.labels,
        lang=selection.lang,
        sheet=selection.sheet,
        context=_context(selection.context, reading),
        force=selection.force,
        removed=frozenset(name for name, value in reading.meta.items() if not value),
    )


def _context(path: str | os.PathLike[str] | None, reading: ReadSettings) -> object:
    if path is None:
        return None
    with open_input(path, reading.max_size) as opened:
        return read_context(opened)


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
