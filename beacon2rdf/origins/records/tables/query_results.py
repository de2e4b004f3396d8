"""SPARQL results, saved or fresh from a server.

JSON and XML are read here and not by pyoxigraph, which refuses a whole answer for one flawed IRI, an unusual variable
name or an extra key. What is cut off is still refused.
"""

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import chain
from typing import Any, Literal

import pyoxigraph

from ....io.inputs import as_file
from ....io.json_events import json_problem
from ....io.nesting_guard import shallow_json, shallow_turtle
from ....io.xml_guard import XmlListener, well_formed
from ....model.chunks import chunked
from ....model.errors import DumpError
from ....model.findings import Findings
from ....model.text import quoted
from ....model.vocabulary import term
from ....uris.option_checks import is_language_tag
from ...terms import Solution, Solutions, Term, marked_nodes, term_text
from ..record_set import RECORDS_PER_CHUNK
from .table_records import TableChunk

ResultSyntax = Literal["json", "xml", "tsv"]

_VIRTUOSO_ASK = "__ASK_RETVAL"
_STRING = term("xsd:string")
_JSON_RESULTS = re.compile(rb'"head"\s*:\s*\{\s*(?:"vars"|"link"|\})|"bindings"\s*:\s*\[|^\{\s*"boolean"\s*:')


def result_syntax(head: bytes) -> ResultSyntax | None:
    """Return the syntax of saved query results. Those in CSV are plain CSV, and are not recognised here."""
    start = head.removeprefix(BOM_UTF8).lstrip()
    if start.startswith(b"{") and _JSON_RESULTS.search(start):
        return "json"
    if start.startswith(b"<") and re.search(rb"<(?:\w+:)?sparql\b", start):
        return "xml"
    return "tsv" if re.match(rb"\?\w+(?:\t\?\w+)*\r?(?:\n|$)", start) else None


def read_results(body: Iterable[bytes], syntax: ResultSyntax, name: str) -> Solutions | bool:
    """Return the rows of a SELECT query, or the answer to an ASK query. The body is read more than once."""
    read = _READERS[syntax]
    with _explained(name):
        result = read(body, name)
    if isinstance(result, bool):
        return result
    rows = _explained_rows(result.rows, name)
    if result.names == [_VIRTUOSO_ASK]:
        return "1" in [term_text(row[0]) for row in rows]
    return Solutions(result.names, rows)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except (SyntaxError, ValueError, MemoryError) as error:
        message = f"the query result is cut off or damaged ({getattr(error, 'msg', error)}); run the query again"
        raise DumpError(message, "cut-off", name) from None


def _explained_rows(rows: Iterator[Solution], name: str) -> Iterator[Solution]:
    with _explained(name):
        yield from rows


def solutions_to_columns(solutions: Solutions, findings: Findings) -> Iterator[TableChunk]:
    is_valid_tag = cache(is_language_tag)
    for chunk in chunked(solutions.rows, RECORDS_PER_CHUNK):
        columns = {}
        for name, terms in zip(solutions.names, zip(*chunk, strict=True), strict=True):
            columns[name] = _as_cells(terms)
            for node in terms:
                if node and node.language and not is_valid_tag(node.language):
                    message = f"{quoted(node.value)} is tagged {quoted(node.language)}, which is no language tag"
                    findings.add("bad-language-tag", message)
        yield TableChunk(columns, [0] * len(chunk))


def _as_cells(terms: Sequence[Term | None]) -> list[str]:
    """Return the terms as text, with flawed IRIs marked."""
    cells = list(map(term_text, terms))
    iri_rows = [row for row, node in enumerate(terms) if node and node.kind == "uri"]
    for row, text in zip(iri_rows, marked_nodes([cells[row] for row in iri_rows]), strict=True):
        cells[row] = text
    return cells


def _term(kind: str, value: str, language: str, datatype: str) -> Term:
    if kind == "uri":
        return Term(value, "uri")
    if kind in ("literal", "typed-literal"):
        return Term(value, "literal", language, "" if language or datatype == _STRING else datatype)
    return Term(value.removeprefix("nodeID://"), "bnode")


def _from_json(body: Iterable[bytes], file: str) -> Solutions | bool:
    variables = next(_json_items(body, "head.vars", file), None)
    # Some servers give the answer to ASK an empty list of variables.
    if not variables and (answers := list(_json_items(body, "boolean", file))):
        return answers[0] in (True, "true")
    if not isinstance(variables, list):
        raise SyntaxError("it names no variables")
    names = list(map(str, variables))
    return Solutions(names, _json_rows(body, names, file))


def _json_items(body: Iterable[bytes], path: str, file: str) -> Iterator[Any]:
    import ijson

    try:
        yield from ijson.items(as_file(shallow_json(body, file)), path)
    except (ijson.JSONError, ArithmeticError) as error:
        raise SyntaxError(json_problem(error)) from None


def _json_rows(body: Iterable[bytes], names: list[str], file: str) -> Iterator[Solution]:
    has_rows = False
    for binding in _json_items(body, "results.bindings.item", file):
        has_rows = True
        try:
            yield tuple([_json_term(binding.get(name)) for name in names])
        except (AttributeError, KeyError, TypeError):
            raise SyntaxError("a binding has no type or no value") from None
    if not has_rows and next(_json_items(body, "results.bindings", file), None) != []:
        raise SyntaxError("it has no bindings")


def _json_term(value: Any) -> Term | None:
    if not value:
        return None
    return _term(value["type"], str(value["value"]), str(value.get("xml:lang", "")), str(value.get("datatype", "")))


def _from_xml(body: Iterable[bytes], file: str) -> Solutions | bool:
    listener = _XmlResults()
    results = listener.read(body, file)
    # The variables stand before the first result.
    first = next(results, None)
    if isinstance(first, bool):
        list(results)  # The rest must be whole too.
        return first
    rows = (row for row in chain([first], results) if isinstance(row, dict))
    return Solutions(listener.names, (tuple(map(row.get, listener.names)) for row in rows))


class _XmlResults(XmlListener):
    """Collects the results of an XML answer."""

    def __init__(self) -> None:
        self.names: list[str] = []
        self._finished: list[dict[str, Term] | bool] = []
        self._row: dict[str, Term] = {}
        self._text: list[str] = []
        self._attributes: dict[str, dict[str, str]] = {}
        """Those of the latest element of each name."""

    def read(self, body: Iterable[bytes], file: str) -> Iterator[dict[str, Term] | bool]:
        for _ in well_formed(body, file, self):
            yield from self._finished
            self._finished.clear()
        yield from self._finished
        if "results" not in self._attributes and "boolean" not in self._attributes:
            raise SyntaxError("it has no results")

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._attributes[tag.rpartition(":")[2]] = attributes
        self._text.clear()

    def text(self, text: str) -> None:
        self._text.append(text)

    def end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        attributes, text = self._attributes[name], "".join(self._text)
        if name in ("uri", "literal", "bnode", "triple"):
            variable = self._attributes.get("binding", {}).get("name", "")
            self._row[variable] = _term(name, text, attributes.get("xml:lang", ""), attributes.get("datatype", ""))
        elif name == "result":
            self._finished.append(self._row)
            self._row = {}
        elif name == "variable":
            self.names.append(attributes.get("name", ""))
        elif name == "boolean":
            self._finished.append(text.strip() == "true")


def _from_tsv(body: Iterable[bytes], file: str) -> Solutions | bool:
    result = pyoxigraph.parse_query_results(as_file(shallow_turtle(body, file)), pyoxigraph.QueryResultsFormat.TSV)
    if not isinstance(result, pyoxigraph.QuerySolutions):
        return bool(result)
    return Solutions([variable.value for variable in result.variables], (tuple(map(Term.of, row)) for row in result))


_READERS = {"json": _from_json, "xml": _from_xml, "tsv": _from_tsv}
