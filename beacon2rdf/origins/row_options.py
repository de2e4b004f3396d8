"""What --set and --no-labels do to rows."""

from dataclasses import replace

from ..model.meta import without_templates
from ..uris.pattern import has_expression
from .request import Request
from .rows import LinkRows


def apply_options(found: LinkRows, request: Request) -> LinkRows:
    merged = {**found.fields, **request.given}
    fields = {name: value for name, value in merged.items() if name not in request.removed}
    table = found.rows
    has_one_relation = "RELATION" in request.given and not has_expression(request.given["RELATION"])
    if has_one_relation:
        table = (replace(rows, relations="") for rows in table)
    if not request.labels:
        table = (replace(rows, labels=[], hits=[], descriptions=[]) for rows in table)
        fields = without_templates(fields)
    return replace(found, rows=table, fields=fields)
