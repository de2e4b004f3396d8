"""SPARQL results, saved or fresh from a server.

JSON and XML are read here and not by pyoxigraph, which refuses a whole answer for one flawed IRI, an unusual variable
name or an extra key. What is cut off is still refused.
"""

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import chain
from typing import Any, Literal

import pyoxigraph

from ....io.inputs import as_file
from ....io.json_events import json_problem
from ....io.nesting import shallow_json, shallow_turtle
from ....io.xml_guard import well_formed
from ....model.chunks import chunked
from ....model.errors import DumpError
from ....model.findings import Findings
from ....model.text import quoted
from ....model.vocabulary import term
from ....uris.option_checks import is_language_tag
from ...terms import Solution, Solutions, Term, marked_nodes, term_text
from ..record_set import RECORDS_PER_CHUNK
from .table import TableChunk

ResultSyntax = Literal["json", "xml", "tsv"]

_VIRTUOSO_ASK = "__ASK_RETVAL"
_STRING = term("xsd:string")
_JSON_RESULTS = re.compile(rb'"head"\s*:\s*\{\s*(?:"vars"|"link"|\})|"bindings"\s*:\s*\[|^\{\s*"boolean"\s*:')


def result_syntax(head: bytes) -> ResultSyntax | None:
    """Results in CSV are plain CSV, and are not recognised here."""
    start = head.removeprefix(BOM_UTF8).lstrip()
    if start.startswith(b"{") and _JSON_RESULTS.search(start):
        return "json"
    if start.startswith(b"<") and re.search(rb"<(?:\w+:)?sparql\b", start):
        return "xml"
    return "tsv" if re.match(rb"\?\w+(?:\t\?\w+)*\r?(?:\n|$)", start) else None


def read_results(body: Iterable[bytes], syntax: ResultSyntax, name: str) -> Solutions | bool:
    """The body is read more than once."""

    @contextmanager
    def explained() -> Iterator[None]:
        try:
            yield
        except (SyntaxError, ValueError, MemoryError) as error:
            message = f"the query result is cut off or damaged ({getattr(error, 'msg', error)}); run the query again"
            raise DumpError(message, "cut-off", name) from None

    def rows(solutions: Iterator[Solution]) -> Iterator[Solution]:
        with explained():
            yield from solutions

    with explained():
        result = {"json": _from_json, "xml": _from_xml, "tsv": _from_tsv}[syntax](body, name)
    if isinstance(result, bool):
        return result
    if result.names == [_VIRTUOSO_ASK]:
        return any(term_text(row[0]) == "1" for row in list(rows(result.rows)))
    return Solutions(result.names, rows(result.rows))


def solutions_to_columns(solutions: Solutions, findings: Findings) -> Iterator[TableChunk]:
    tags: dict[str, bool] = {"": True}
    for chunk in chunked(solutions.rows, RECORDS_PER_CHUNK):
        columns = {}
        for name, terms in zip(solutions.names, zip(*chunk, strict=True), strict=True):
            cells = list(map(term_text, terms))
            nodes = [row for row, node in enumerate(terms) if node and node.kind == "uri"]
            for row, text in zip(nodes, marked_nodes([cells[row] for row in nodes]), strict=True):
                cells[row] = text
            for node in filter(None, terms):
                if not (
                    tags[node.language]
                    if node.language in tags
                    else tags.setdefault(node.language, is_language_tag(node.language))
                ):
                    findings.add(
                        "bad-language-tag",
                        f"{quoted(node.value)} is tagged {quoted(node.language)}, which is no language tag",
                    )
            columns[name] = cells
        yield TableChunk(columns, [0] * len(chunk))


def _term(kind: str, value: str, language: str, datatype: str) -> Term:
    if kind == "uri":
        return Term(value, "uri")
    if kind in ("literal", "typed-literal"):
        return Term(value, "literal", language, "" if language or datatype == _STRING else datatype)
    return Term(value.removeprefix("nodeID://"), "bnode")


def _from_json(body: Iterable[bytes], file: str) -> Solutions | bool:
    import ijson

    def items(path: str) -> Iterator[Any]:
        try:
            yield from ijson.items(as_file(shallow_json(body, file)), path)
        except (ijson.JSONError, ArithmeticError) as error:
            raise SyntaxError(json_problem(error)) from None

    def rows() -> Iterator[Solution]:
        binding = None
        for binding in items("results.bindings.item"):
            try:
                yield tuple(
                    _term(
                        found["type"],
                        str(found["value"]),
                        str(found.get("xml:lang", "")),
                        str(found.get("datatype", "")),
                    )
                    if (found := binding.get(name))
                    else None
                    for name in names
                )
            except (AttributeError, KeyError, TypeError):
                raise SyntaxError("a binding has no type or no value") from None
        if binding is None and next(items("results.bindings"), None) != []:
            raise SyntaxError("it has no bindings")

    variables = next(items("head.vars"), None)
    # Some servers give the answer to ASK an empty list of variables.
    if not variables and (answers := list(items("boolean"))):
        return answers[0] in (True, "true")
    if not isinstance(variables, list):
        raise SyntaxError("it names no variables")
    names = list(map(str, variables))
    return Solutions(names, rows())


def _from_xml(body: Iterable[bytes], file: str) -> Solutions | bool:
    names: list[str] = []
    events = _xml_results(body, names, file)
    first = next(events, None)
    if isinstance(first, bool):
        list(events)
        return first
    rows = (row for row in chain([first], events) if isinstance(row, dict))
    return Solutions(names, (tuple(map(row.get, names)) for row in rows))


def _xml_results(body: Iterable[bytes], names: list[str], file: str) -> Iterator[dict[str, Term] | bool]:
    done: list[dict[str, Term] | bool] = []
    row: dict[str, Term] = {}
    text: list[str] = []
    opened: dict[str, dict[str, str]] = {}

    def start(tag: str, attributes: dict[str, str]) -> None:
        opened[tag.rpartition(":")[2]] = attributes
        text.clear()

    def end(tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("uri", "literal", "bnode", "triple"):
            language, datatype = (opened[tag].get(name, "") for name in ("xml:lang", "datatype"))
            row[opened.get("binding", {}).get("name", "")] = _term(tag, "".join(text), language, datatype)
        elif tag == "result":
            done.append(row.copy())
            row.clear()
        elif tag == "variable":
            names.append(opened[tag].get("name", ""))
        elif tag == "boolean":
            done.append("".join(text).strip() == "true")

    for _ in well_formed(body, file, (start, end, text.append)):
        yield from done
        done.clear()
    yield from done
    if "results" not in opened and "boolean" not in opened:
        raise SyntaxError("it has no results")


def _from_tsv(body: Iterable[bytes], file: str) -> Solutions | bool:
    result = pyoxigraph.parse_query_results(as_file(shallow_turtle(body, file)), pyoxigraph.QueryResultsFormat.TSV)
    if not isinstance(result, pyoxigraph.QuerySolutions):
        return bool(result)
    return Solutions([variable.value for variable in result.variables], (tuple(map(Term.of, row)) for row in result))
