"""What the options do to rows. Each stage takes `LinkRows` and returns them, and knows no other stage."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain, compress, islice, repeat
from operator import itemgetter
from typing import Any

from ..bulk.column_table import Columns, ColumnTable
from ..bulk.partitions import grouped_by_key
from ..bulk.repeated_keys import RepeatedKeys
from ..bulk.spool import Spool
from ..model.chunks import chunked
from ..model.columns import column_to_text
from ..model.dump import SAMPLE_SIZE
from ..model.findings import Findings
from ..model.links import Uris
from ..model.meta import without_templates
from ..model.text import all_match, normalize, quoted, unmatched_rows
from ..uris.column_builder import BuiltColumn, ColumnBuilder
from ..uris.encoding import is_http
from ..uris.pattern import has_expression
from ..uris.uri_builder import UriBuilder
from .identifiers import IdentifierSelector
from .request import BLANK_LINKS, OTHER_IDENTIFIERS, Account, Request
from .rows import SEVERAL, LinkRows, Rows
from .rows_to_links import has_both_ends
from .terms import BLANK


def select_identifiers(found: LinkRows, request: Request) -> LinkRows:
    """A PREFIX that the user gave keeps its own identifiers, one to a row. One that the data describes does not."""
    if not (selector := request.sources):
        return found
    return replace(found, rows=(kept for rows in found.rows if (kept := _selected(rows, selector, request)).sources))


def apply_given_fields(found: LinkRows, request: Request) -> LinkRows:
    fields = {name: value for name, value in {**found.fields, **request.given}.items() if name not in request.removed}
    if has_expression(request.given.get("RELATION", "{ID}")):
        return replace(found, fields=fields)
    return replace(found, rows=(replace(rows, relations="") for rows in found.rows), fields=fields)


def drop_texts(found: LinkRows, request: Request) -> LinkRows:
    if request.labels:
        return found
    bare = (replace(rows, labels=[], hits=[], descriptions=[]) for rows in found.rows)
    return replace(found, rows=bare, fields=without_templates(found.fields))


def note_shared_identifiers(found: LinkRows, request: Request) -> LinkRows:
    if not found.is_register or request.count:
        return found
    return replace(found, rows=_counting_shared(found.rows, request.account))


def count_targets(found: LinkRows, request: Request) -> LinkRows:
    if not request.count:
        return found
    builder = UriBuilder(field="PREFIX", canonical=request.reading.canonical)
    return replace(found, rows=_counted(found.rows, builder, request.findings))


STAGES = (select_identifiers, apply_given_fields, drop_texts, note_shared_identifiers, count_targets)


def _selected(rows: Rows, selector: IdentifierSelector, request: Request) -> Rows:
    left_out = request.account.left_out
    has_blank_target = BLANK in column_to_text(rows.targets or ())
    if not has_blank_target and (bare := selector.all_bare(rows.sources)):
        return replace(rows, sources=bare)
    article = "an" if selector.noun[0] in "Oi" else "a"
    kept: list[int] = []
    sources: list[str] = []
    odd = range(len(rows.sources)) if has_blank_target else set(selector.rows_not_bare(rows.sources))
    for row, value in enumerate(rows.sources):
        if row not in odd:
            kept.append(row)
            sources.append(value)
            continue
        if value.startswith(BLANK) or (has_blank_target and rows.targets and rows.targets[row].startswith(BLANK)):
            left_out[BLANK_LINKS] += 1
            continue
        identifiers, others, malformed = selector.select(value)
        kept += [row] * len(identifiers)
        sources += identifiers
        if others:
            left_out[OTHER_IDENTIFIERS] += others
        elif not (identifiers or malformed):
            left_out["record", f"without {article} {selector.noun}"] += 1
        for text in malformed:
            message = f"{quoted(text)} is no {selector.noun}, and was left out"
            request.findings.of(rows.file).add("bad-identifier", message, rows.line(row))
    return replace(rows.picked(kept), sources=sources)


def _counting_shared(table: Iterable[Rows], account: Account) -> Iterator[Rows]:
    with Spool[Any]() as spool:
        identifiers = RepeatedKeys(spool)
        for rows in table:
            sources = rows.sources
            if rows.records:
                sources = [source for _, source in dict.fromkeys(zip(rows.records, sources, strict=True))]
            identifiers.add(sources if all(sources) else list(filter(None, sources)))
            yield rows
        account.shared_identifiers = identifiers.count()


def _counted(table: Iterable[Rows], builder: UriBuilder, findings: Findings) -> Iterator[Rows]:
    """One row for each source, with the number of its distinct targets as hits.

    Links are told apart first and summed afterwards, so that a source with millions of them need not fit in memory.
    """
    links = grouped_by_key(_whole_links(table, builder, findings))
    for partition in grouped_by_key(chain.from_iterable(map(_hits_in, links))):
        hits: dict[str, int] = {}
        for sources, counts in partition:
            for source, count in zip(sources, map(int, counts), strict=True):
                hits[source] = hits.get(source, 0) + count
        for sources in chunked(hits, SAMPLE_SIZE):
            yield Rows(sources, None, hits=[str(hits[source]) for source in sources])


def _whole_links(table: Iterable[Rows], builder: UriBuilder, findings: Findings) -> Iterator[Columns]:
    numbers, column_builder = map(str, itertools.count()), ColumnBuilder(builder)
    for rows in table:
        # Without a target column, every record is one thing found.
        records = [f"{record} of {rows.file}" for record in rows.records]
        targets = rows.targets or records or list(islice(numbers, len(rows.sources)))
        are_bare, own = all_match("[A-Za-z0-9-]++", rows.sources), findings.of(rows.file)
        built = BuiltColumn(Uris(rows.sources), [], ()) if are_bare else column_builder.build(rows.sources)
        sources = built.uris.full().copy()
        for row in sorted({*built.unbuilt, *unmatched_rows("[A-Za-z0-9].*+", targets)}):
            source = rows.sources[row]
            is_link = has_both_ends(source, targets[row], own.at(rows.line(row)))
            sources[row] = ((builder.build(source)[0] if is_http(source) else None) or normalize(source)) * is_link
        yield [list(compress(map(SEVERAL.join, zip(sources, targets, strict=True)), sources))]


def _hits_in(partition: ColumnTable) -> Iterator[Columns]:
    links: dict[str, None] = {}
    for (keys,) in partition:
        links.update(dict.fromkeys(keys))
    hits = Counter(map(itemgetter(0), map(str.partition, links, repeat(SEVERAL))))
    for sources in chunked(hits, SAMPLE_SIZE):
        yield [sources, [str(hits[source]) for source in sources]]
