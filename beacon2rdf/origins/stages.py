"""What the options do to rows. Each stage takes `LinkRows` and returns them, and knows no other stage."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..model.dump import SAMPLE_SIZE, chunked
from ..model.findings import Findings
from ..model.meta import without_templates
from ..model.text import normalize, quoted
from ..uris.builder import UriBuilder
from ..uris.encoding import is_http
from ..uris.pattern import has_expression
from .identifiers import IdentifierSelector
from .request import BLANK_LINKS, OTHER_IDENTIFIERS, Request
from .rows import LinkRows, Rows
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


def count_targets(found: LinkRows, request: Request) -> LinkRows:
    if not request.count:
        return found
    builder = UriBuilder(field="PREFIX", canonical=request.reading.canonical)
    return replace(found, rows=_counted(found.rows, builder, request.findings))


STAGES = (select_identifiers, apply_given_fields, drop_texts, count_targets)


def _selected(rows: Rows, selector: IdentifierSelector, request: Request) -> Rows:
    left_out = request.account.left_out
    has_blank_target = BLANK in "".join(rows.targets or ())
    if not has_blank_target and (bare := selector.all_bare(rows.sources)):
        return replace(rows, sources=bare)
    article = "an" if selector.noun[0] in "Oi" else "a"
    kept: list[int] = []
    sources: list[str] = []
    for row, value in enumerate(rows.sources):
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


def _counted(table: Iterable[Rows], builder: UriBuilder, findings: Findings) -> Iterator[Rows]:
    """One row for each source, with the number of its distinct targets as hits."""
    links: set[str] = set()
    hits: Counter[str] = Counter()
    numbers = itertools.count()
    for rows in table:
        # Without a target column, every row is one thing found.
        targets = rows.targets or [str(next(numbers)) for _ in rows.sources]
        for row, (source, target) in enumerate(zip(rows.sources, targets, strict=True)):
            if has_both_ends(source, target, findings.of(rows.file).at(rows.line(row))):
                source = (builder.build(source)[0] if is_http(source) else None) or normalize(source)
                hits[source] += f"{source} {target}" not in links
                links.add(f"{source} {target}")
    for sources in chunked(hits, SAMPLE_SIZE):
        yield Rows(sources, None, hits=[str(hits[source]) for source in sources])
