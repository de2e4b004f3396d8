"""What the options do to rows. Each stage takes `LinkRows` and returns them, and knows no other stage."""

import itertools
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import repeat

from ..model.findings import Findings
from ..model.meta import without_templates
from ..model.text import normalize
from ..uris.builder import UriBuilder
from ..uris.encoding import is_http
from ..uris.pattern import has_expression
from ..uris.relations import inverse
from .request import Request
from .rows import LinkRows, Row, Rows, in_columns
from .rows_to_links import has_both_ends


def invert_relations(found: LinkRows, request: Request) -> LinkRows:
    if not request.invert or request.count:
        return found
    fields = {name: inverse(value) if name == "RELATION" else value for name, value in found.fields.items()}
    return replace(
        found, rows=(replace(rows, relations=_inverses(rows.relations)) for rows in found.rows), fields=fields
    )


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


STAGES = (invert_relations, apply_given_fields, drop_texts, count_targets)


def _inverses(relations: str | list[str]) -> str | list[str]:
    return inverse(relations) if isinstance(relations, str) else [name and inverse(name) for name in relations]


def _counted(table: Iterable[Rows], source_end: UriBuilder, findings: Findings) -> Iterator[Rows]:
    """One row for each source, with the number of its distinct targets as hits."""
    links: set[str] = set()
    hits: Counter[str] = Counter()
    numbers = itertools.count()
    for rows in table:
        # Without a target column, every row is one thing found.
        targets = rows.targets or [str(next(numbers)) for _ in rows.sources]
        for source, target, line in zip(rows.sources, targets, rows.lines or repeat(None), strict=False):
            if has_both_ends(source, target, findings.at(line)):
                source = (source_end.build(source)[0] if is_http(source) else None) or normalize(source)
                hits[source] += f"{source} {target}" not in links
                links.add(f"{source} {target}")
    yield from in_columns(Row(source, None, hits=str(count)) for source, count in hits.items())
