"""SPARQL SELECT results, saved or fresh from a server."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pyoxigraph
from pyoxigraph import QueryResultsFormat, QuerySolutions

from ..io.inputs import as_file
from ..model.errors import DumpError
from ..model.statements import Node, Solutions


def sniff_results(head: bytes) -> QueryResultsFormat | None:
    """Results in CSV are plain CSV, and are not recognised here."""
    start = head.removeprefix(BOM_UTF8).lstrip()
    if start.startswith(b"{") and re.search(rb'"(?:head|bindings)"\s*:', start):
        return QueryResultsFormat.JSON
    if start.startswith(b"<") and re.search(rb"<(?:\w+:)?sparql\b", start):
        return QueryResultsFormat.XML
    return QueryResultsFormat.TSV if re.match(rb"\?\w+(?:\t\?\w+)*\r?(?:\n|$)", start) else None


def read_results(chunks: Iterable[bytes], syntax: QueryResultsFormat, name: str) -> Solutions | bool:
    @contextmanager
    def explained() -> Iterator[None]:
        try:
            yield
        except (SyntaxError, ValueError, MemoryError) as error:
            message = f"the query result is cut off or damaged ({getattr(error, 'msg', error)}); run the query again"
            raise DumpError(message, "cut-off", name) from None

    def rows(solutions: QuerySolutions) -> Iterator[tuple[Node, ...]]:
        with explained():
            yield from map(tuple, solutions)

    with explained():
        result = pyoxigraph.parse_query_results(as_file(chunks), syntax)
    if not isinstance(result, QuerySolutions):
        return bool(result)
    return Solutions([variable.value for variable in result.variables], rows(result))
