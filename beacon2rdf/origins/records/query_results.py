"""SPARQL SELECT results, saved or fresh from a server."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import pyoxigraph
from pyoxigraph import QueryResultsFormat, QuerySolutions

from ...io.inputs import as_file
from ...io.xml_guard import well_formed
from ...model.errors import DumpError
from ..terms import Node, Solutions, node_text

_VIRTUOSO_ASK = "__ASK_RETVAL"
_VIRTUOSO_BLANK_NODE = re.compile(rb'("bnode", ?"value": ?"|<bnode>)nodeID://')
_LONGEST_LABEL_START = 32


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
        checked = well_formed(chunks) if syntax == QueryResultsFormat.XML else chunks
        result = pyoxigraph.parse_query_results(as_file(_with_legal_blank_nodes(checked)), syntax)
    if not isinstance(result, QuerySolutions):
        return bool(result)
    names = [variable.value for variable in result.variables]
    if names == [_VIRTUOSO_ASK]:
        return any(node_text(row[0]) == "1" for row in list(rows(result)))
    return Solutions(names, rows(result))


def _with_legal_blank_nodes(chunks: Iterable[bytes]) -> Iterator[bytes]:
    """Virtuoso labels blank nodes nodeID://b1, which a strict parser refuses."""
    data = b""
    for chunk in chunks:
        data += chunk
        if b"nodeID://" in data:
            data = _VIRTUOSO_BLANK_NODE.sub(rb"\1", data)
        # A label may straddle two chunks.
        yield data[:-_LONGEST_LABEL_START]
        data = data[-_LONGEST_LABEL_START:]
    yield data
