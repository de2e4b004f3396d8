"""Making a dump of triples or rows."""

import os
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Unpack

from ..beacon.reading.reader import read_header
from ..io.inputs import Source, name_of, open_input
from ..model.dump import Dump, defer_distinct
from ..model.errors import OptionError
from ..model.findings import Findings
from ..model.options import TABLE_COLUMNS, ReadOptions, ReadSettings
from ..model.text import quoted
from ..origins.request import Request
from ..origins.rows_to_links import rows_to_links
from ..origins.stages import STAGES
from ..uris.pattern import has_expression
from ..uris.relations import resolve_relation
from .origins import Origin, origin_to_rows
from .reading import distinct, finish_dump, strictly

if TYPE_CHECKING:
    import rdflib


@dataclass(frozen=True)
class Selection:
    """Which links the user wants, and in what form."""

    relation: str | None = None
    invert: bool = False
    count: bool = False
    labels: bool = True
    header: str | os.PathLike[str] | None = None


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


def extract_dump(origin: Origin, selection: Selection, reading: ReadSettings, findings: Findings) -> Dump:
    request = _request(origin, selection, reading, findings)
    with ExitStack() as stack:
        found = origin_to_rows(origin, request, stack)
        for stage in STAGES:
            found = stage(found, request)
        metadata, batches = rows_to_links(found, request)
        if found.reports_duplicates:
            batches = distinct(batches, metadata, reading, findings)
        dump = finish_dump(metadata, strictly(batches, reading, findings), findings, stack)
        silently = partial(distinct, metadata=metadata, reading=reading, findings=Findings())
        return dump if found.reports_duplicates else defer_distinct(dump, silently)


def _request(origin: Origin, selection: Selection, reading: ReadSettings, findings: Findings) -> Request:
    relation = _resolved(selection.relation)
    given = _given_fields(selection.header, reading, findings)
    if selection.count and "TARGET" not in given:
        raise OptionError("--count needs the pattern of the pages that list the hits: --set TARGET=https://…/{ID}")
    removed = frozenset(name for name, value in reading.meta.items() if not value)
    choices = selection.invert, selection.count, selection.labels
    return Request(replace(reading, meta=given), findings, relation, origin.graph, *choices, removed)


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
