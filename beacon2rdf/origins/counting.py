"""Counting the rows of each source: as hits under --count, and otherwise for the summary."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, compress, islice, repeat
from operator import itemgetter
from typing import Any

from ..bulk.column_table import ColumnTable
from ..bulk.partitions import grouped_by_key
from ..bulk.redirecting import redirected
from ..bulk.repeated_keys import RepeatedKeys
from ..bulk.spool import Spool
from ..model.chunks import chunked
from ..model.dump import SAMPLE_SIZE
from ..model.findings import Findings
from ..model.links import Uris
from ..model.redirects import Redirects
from ..model.text import all_match, normalize, unmatched_rows
from ..uris.authorities import GND
from ..uris.column_builder import ColumnBuilder
from ..uris.encoding import is_http
from ..uris.uri_builder import UriBuilder
from .notes import Notes
from .request import Request
from .rows import SEVERAL, LinkRows, Rows
from .rows_to_links import has_both_ends

_Links = Iterator[tuple[str, str]]
"""Some sources, each in one spelling and with the thing that it counts."""


def count_per_source(found: LinkRows, request: Request) -> LinkRows:
    """Under --count, return one row for each source. Otherwise note the identifiers that several records share."""
    if request.count or found.is_counted:
        builder = UriBuilder(field="PREFIX", canonical=request.reading.canonical)
        table = found.rows
        if redirects := request.reading.redirects:
            table = (_with_successors(rows, redirects, request) for rows in table)
        links = _whole_links(table, builder, request.findings)
        hits = _distinct_in_each(links) if found.has_whole_records else _distinct_in_all(links)
        return replace(found, rows=_counted(hits))
    if found.is_register:
        return replace(found, rows=_counting_shared(found.rows, request.notes))
    return found


def _with_successors(rows: Rows, redirects: Redirects, request: Request) -> Rows:
    """Replace merged identifiers before they are counted, so that a record with the old and the new counts once."""

    def report(row: int, code: str, message: str) -> None:
        # Identifiers that stay are reported later, once each.
        if code == "merged-identifier":
            request.findings.of(rows.file).add(code, message, rows.line(row))

    authority = request.sources.authority if request.sources else GND
    are_bare = ":" not in "".join(rows.sources)
    uris = Uris(rows.sources, authority.before, authority.after) if authority and are_bare else Uris(rows.sources)
    return replace(rows, sources=redirected(uris, redirects, report, is_source=True).values)


def _counting_shared(table: Iterable[Rows], notes: Notes) -> Iterator[Rows]:
    with Spool[Any]() as spool:
        identifiers = RepeatedKeys(spool)
        for rows in table:
            sources = rows.sources
            if rows.records:
                sources = [source for _, source in dict.fromkeys(zip(rows.records, sources, strict=True))]
            identifiers.add(sources if all(sources) else list(filter(None, sources)))
            yield rows
        notes.shared_identifiers = identifiers.count()


def _whole_links(table: Iterable[Rows], builder: UriBuilder, findings: Findings) -> Iterator[_Links]:
    """Yield the rows that have both ends."""
    row_numbers, column_builder = map(str, itertools.count()), ColumnBuilder(builder)
    for rows in table:
        # Without a target column, every record is one thing found.
        records = [f"{record} of {rows.file}" for record in rows.records]
        targets = rows.targets or records or list(islice(row_numbers, len(rows.sources)))
        if all_match("[A-Za-z0-9-]++", rows.sources):
            sources, unbuilt = list(rows.sources), set[int]()
        else:
            built = column_builder.build(rows.sources)
            sources, unbuilt = list(built.uris.full()), set(built.unbuilt)
        for row in sorted(unbuilt.union(unmatched_rows("[A-Za-z0-9].*+", targets))):
            is_link = has_both_ends(rows.sources[row], targets[row], findings.of(rows.file).at(rows.line(row)))
            sources[row] = _one_spelling(rows.sources[row], builder) if is_link else ""
        yield compress(zip(sources, targets, strict=True), sources)


def _one_spelling(source: str, builder: UriBuilder) -> str:
    uri = builder.build(source)[0] if is_http(source) else None
    return uri or normalize(source)


def _distinct_in_each(chunks: Iterable[_Links]) -> Iterator[list[str]]:
    """Yield the source of each distinct link, where no link is in two chunks."""
    return ([source for source, _ in dict.fromkeys(links)] for links in chunks)


def _distinct_in_all(chunks: Iterable[_Links]) -> Iterator[list[str]]:
    """Yield the source of each distinct link. Links are spread whole, so that one source's need not fit in memory."""
    for partition in grouped_by_key([list(map(SEVERAL.join, links))] for links in chunks):
        pairs = map(str.partition, dict.fromkeys(_first_column(partition)), repeat(SEVERAL))
        yield from chunked(map(itemgetter(0), pairs), SAMPLE_SIZE)


def _counted(chunks: Iterable[list[str]]) -> Iterator[Rows]:
    """Yield one row for each source, with the number of times that it occurs as hits."""
    for partition in grouped_by_key([sources] for sources in chunks):
        for counts in chunked(Counter(_first_column(partition)).items(), SAMPLE_SIZE):
            yield Rows([source for source, _ in counts], None, hits=[str(hits) for _, hits in counts])


def _first_column(table: ColumnTable) -> Iterator[str]:
    return chain.from_iterable(columns[0] for columns in table)
