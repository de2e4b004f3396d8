"""Making a dump of other data, step by step. Each step settles one question, and no later step asks it again."""

import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from functools import partial
from typing import Unpack

from ..beacon.reading.reader import read_header
from ..io.inputs import name_of, open_input
from ..model.dump import Dump, defer_distinct
from ..model.findings import Findings
from ..model.options import ExtractOptions, ReadSettings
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
from ..uris.pattern import has_expression
from .reading import distinct, finish_dump, read_settings, with_new_identifiers
from .support.origins import Data, Origin, checked_query, open_files, read_contents
from .support.results import OnResult, reporting_failure


def extract(
    source: Data | Sequence[Data] | None = None,
    *,
    endpoint: str | None = None,
    store: str | os.PathLike[str] | None = None,
    query: str | os.PathLike[str] | None = None,
    graph: str | None = None,
    relation: str | Sequence[str] | None = None,
    type: str | Sequence[str] | None = None,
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
    mark: str | Sequence[str] | None = None,
    _on_result: OnResult = None,
    _only_checks: bool = False,
    **options: Unpack[ExtractOptions],
) -> Dump:
    """Make a dump of tables, catalogues, JSON, TEI, other XML, RDF, data frames, rdflib graphs, an endpoint or a store.

    A graph whose load was left unfinished needs `force`.
    """
    origin = Origin(source, endpoint, store, query, graph, page_size)
    columns, findings = options.pop("columns", None), Findings(origin.name)
    reading = read_settings(options)
    with reporting_failure(findings, _on_result), ExitStack() as stack:
        request = Request(
            replace(reading, meta=_given_fields(header, reading, findings)),
            findings,
            relations=_checked_names("--relation", relation),
            types=_checked_names("--type", type),
            columns=checked_columns(columns),
            records=records or None,
            where=checked_where(where),
            marks=tuple(filter(None, map(str.strip, [mark] if isinstance(mark, str) else mark or ()))),
            graph=graph,
            invert=invert,
            count=count,
            labels=labels,
            lang=lang,
            sheet=sheet,
            context=_context(context, reading),
            force=force,
            removed=frozenset(name for name, value in reading.meta.items() if not value),
        )
        checked = checked_query(origin, request)
        if _only_checks:
            return Dump()
        files = open_files(origin, request)
        contents = read_contents(origin, files, checked, request, stack)
        rows = assign_roles(contents, request)
        rows = select_authority(rows, request)
        rows = apply_options(rows, request)
        rows = count_per_source(rows, request)
        return _as_dump(rows, origin, request, stack)


def _as_dump(rows: LinkRows, origin: Origin, request: Request, stack: ExitStack) -> Dump:
    """Build and check the links, and remove repeats."""
    reading, findings = request.reading, request.findings
    metadata, batches = rows_to_links(rows, request)
    metadata.stem, metadata.files_read = origin.stem, reading.files_read
    batches = with_link_checks(batches, metadata, findings, is_extracted=True)
    batches = with_new_identifiers(batches, metadata, reading, findings, stack)
    if rows.reports_duplicates and metadata.reports_duplicates:
        return finish_dump(metadata, distinct(batches, metadata, reading, findings), reading, findings, stack)
    dump = finish_dump(metadata, batches, reading, findings, stack)
    return defer_distinct(dump, partial(distinct, metadata=metadata, reading=reading, findings=Findings()))


def _checked_names(option: str, given: str | Sequence[str] | None) -> list[str]:
    names = list(filter(None, [given] if isinstance(given, str) else given or ()))
    for written in names:
        # A prefix may still be declared by the data. Anything else can be refused before that is read.
        if prefix_of(written) is None:
            meanings(written, {}, option)
    return names


def _context(path: str | os.PathLike[str] | None, reading: ReadSettings) -> object:
    if path is None:
        return None
    with open_input(path, reading) as opened:
        return read_context(opened)


def _given_fields(header: str | os.PathLike[str] | None, reading: ReadSettings, findings: Findings) -> dict[str, str]:
    """The header file's fields with --set on top, checked as those of any dump are."""
    own = Findings(name_of(header) if header else findings.file)
    with ExitStack() as stack:
        chunks = stack.enter_context(open_input(header, reading)).chunks if header else iter([])
        fields = dict(read_header(chunks, reading, own))
    findings.extend(own)
    if "TARGETPREFIX" in fields:
        prefix = fields.pop("TARGETPREFIX")
        fields.setdefault("TARGET", prefix if has_expression(prefix) else prefix + "{+ID}")
    return fields
