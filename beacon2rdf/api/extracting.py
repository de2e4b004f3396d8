"""Making a dump of other data. `extract_dump` is the list of steps, and `extract_to_file` adds the last."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Unpack

from ..beacon.reading.reader import read_header
from ..io.inputs import Source, name_of, open_input
from ..model.dump import Dump, defer_distinct, metadata_of
from ..model.errors import OptionError
from ..model.findings import Findings
from ..model.options import Columns, ReadOptions, ReadSettings
from ..model.syntaxes import Syntax
from ..origins.authority_selection import select_authority
from ..origins.contents import assign_roles
from ..origins.counting import count_per_source
from ..origins.graphs.jsonld_context import read_context
from ..origins.records.roles.told import Where, checked_columns, checked_where
from ..origins.relations import meanings, prefix_of
from ..origins.request import Request
from ..origins.row_options import apply_options
from ..origins.rows import LinkRows
from ..origins.rows_to_links import rows_to_links
from ..uris.link_checks import with_link_checks
from ..uris.option_checks import require_language
from ..uris.pattern import has_expression
from .reading import distinct, finish_dump, read_settings, strictly, with_new_identifiers
from .support.origins import Origin, open_files, read_contents
from .support.results import InputResult
from .writing import Guards, write_beacon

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
    """Make a dump of tables, catalogues, JSON, TEI, other XML, RDF, rdflib graphs, an endpoint or the embedded store.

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
    return extract_dump(origin, selection, read_settings(options), Findings(origin.name))


def extract_dump(origin: Origin, selection: Selection, reading: ReadSettings, findings: Findings) -> Dump:
    """Take the data through its steps. Each settles one question, and no later step asks it again."""
    request = _request(origin, selection, reading, findings)
    with ExitStack() as stack:
        files = open_files(origin, request)
        contents = read_contents(origin, files, request, stack)
        rows = assign_roles(contents, request)
        rows = select_authority(rows, request)
        rows = apply_options(rows, request)
        rows = count_per_source(rows, request)
        return _as_dump(rows, request, stack)


def extract_to_file(
    origin: Origin, selection: Selection, reading: ReadSettings, path: str, syntax: Syntax
) -> InputResult:
    """Extract a dump, and write it to a file or to "-"."""
    result = InputResult(Findings(origin.name), destination="" if path == "-" else path)
    with result.catching(), extract_dump(origin, selection, reading, result.findings) as dump:
        result.links = write_beacon(dump, path, syntax, Guards(reading.strict, against_shrinking=not selection.force))
        result.notes = metadata_of(dump).notes()
    return result


def _as_dump(rows: LinkRows, request: Request, stack: ExitStack) -> Dump:
    """Build and check the links, and remove repeats."""
    reading, findings = request.reading, request.findings
    metadata, batches = rows_to_links(rows, request)
    batches = with_link_checks(batches, metadata, findings)
    batches = with_new_identifiers(batches, metadata, reading, findings, stack)
    reports_duplicates = rows.reports_duplicates and reading.via is None
    if reports_duplicates:
        batches = distinct(batches, metadata, reading, findings)
    dump = finish_dump(metadata, strictly(batches, reading, findings), findings, stack)
    if reports_duplicates:
        return dump
    return defer_distinct(dump, partial(distinct, metadata=metadata, reading=reading, findings=Findings()))


def _request(origin: Origin, selection: Selection, reading: ReadSettings, findings: Findings) -> Request:
    """Check the options, and read the files that they name."""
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
