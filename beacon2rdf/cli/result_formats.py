"""Query results as a table, CSV or SPARQL JSON."""

import json
import sys
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice

from ..io.csv_output import as_csv
from ..model.text import printable
from ..origins.solutions import Solutions
from ..origins.terms import Term, term_text
from .streams import is_terminal

_ROWS_MEASURED = 1000


def table(header: Sequence[str], rows: Iterable[Sequence[str]], numbers: Sequence[int] = ()) -> Iterator[str]:
    """Yield the lines of a table. Its columns are aligned and never cut, so that URLs can be copied."""
    from rich.cells import cell_len

    safe = ([printable(cell, sys.maxsize) for cell in row] for row in chain([header], rows))
    top = list(islice(safe, _ROWS_MEASURED))
    widths = [max(map(cell_len, column)) for column in zip(*top, strict=True)]
    for row in chain(top[:1], [["-" * width for width in widths]], top[1:], safe):
        cells = (
            cell.rjust(width) if column in numbers else cell + " " * (width - cell_len(cell))
            for column, (cell, width) in enumerate(zip(row, widths, strict=True))
        )
        yield "  ".join(cells).rstrip() + "\n"


def _as_table(answer: Solutions | bool) -> Iterator[str]:
    if isinstance(answer, bool):
        return iter([f"{json.dumps(answer)}\n"])
    return table(answer.names, (list(map(term_text, row)) for row in answer.rows))


def _as_csv(answer: Solutions | bool) -> Iterator[str]:
    if isinstance(answer, bool):
        return as_csv(["answer"], [[json.dumps(answer)]])
    shown = printable if is_terminal(sys.stdout) else str
    return as_csv(answer.names, ([shown(term_text(node)) for node in row] for row in answer.rows))


def _as_json(answer: Solutions | bool) -> Iterator[str]:
    if isinstance(answer, bool):
        yield json.dumps({"head": {}, "boolean": answer}) + "\n"
        return
    yield f'{{"head": {json.dumps({"vars": answer.names})}, "results": {{"bindings": ['
    for index, row in enumerate(answer.rows):
        binding = {name: _binding(node) for name, node in zip(answer.names, row, strict=True) if node is not None}
        yield ("," if index else "") + "\n  " + json.dumps(binding)
    yield "\n]}}\n"


def _binding(node: Term) -> dict[str, str]:
    optional = {"xml:lang": node.language, "datatype": node.datatype}
    return {"type": node.kind, "value": node.value, **{key: value for key, value in optional.items() if value}}


FORMATS = {"table": _as_table, "csv": _as_csv, "json": _as_json}
