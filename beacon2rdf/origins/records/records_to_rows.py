"""From a table's or a query's rows to the door."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...model.findings import Findings
from ..request import Request
from ..rows import LinkRows, Row, Rows, in_columns


def records_to_rows(records: Iterable[Row], request: Request) -> LinkRows:
    rows = _inverted(in_columns(records), request.findings) if request.invert else in_columns(records)
    return LinkRows(rows, {"RELATION": request.relation} if request.relation and not request.count else {})


def _inverted(table: Iterable[Rows], findings: Findings) -> Iterator[Rows]:
    for rows in table:
        if rows.targets is None:
            raise findings.refusal("no-usable-links", "--invert needs a target column; add one, or use --columns")
        yield replace(rows, sources=rows.targets, targets=rows.sources)
