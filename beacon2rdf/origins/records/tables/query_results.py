"""SPARQL results, saved or fresh from a server.

JSON and XML are read here and not by pyoxigraph, which refuses a whole answer for one flawed IRI, an unusual variable
name or an extra key. What is cut off is still refused.
"""

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from typing import Literal

import pyoxigraph

from ....io.inputs import as_file
from ....io.nesting_guard import shallow_turtle, too_deep
from ....io.xml_guard import XmlListener, well_formed
from ....model.columns import Column, picked, with_values
from ....model.errors import DumpError
from ....model.findings import Findings
from ....model.text import quoted
from ....uris.option_checks import is_language_tag
from ...solutions import UNBOUND, URI, SolutionBlock, Solutions, SpooledSolutions, TermColumn, kind_of
from ...terms import Term, marked_nodes
from .json_results import JsonResults, with_blank_nodes_marked
from .table_records import TableChunk

ResultSyntax = Literal["json", "xml", "tsv"]

_VIRTUOSO_ASK = "__ASK_RETVAL"
_ROWS_PER_BLOCK = 2048
_JSON_RESULTS = re.compile(rb'"head"\s*:\s*\{\s*(?:"vars"|"link"|\})|"bindings"\s*:\s*\[|^\{\s*"boolean"\s*:')


def result_syntax(head: bytes) -> ResultSyntax | None:
    """Return the syntax of saved query results. Those in CSV are plain CSV, and are not recognised here."""
    start = head.removeprefix(BOM_UTF8).lstrip()
    if start.startswith(b"{") and _JSON_RESULTS.search(start):
        return "json"
    if start.startswith(b"<") and re.search(rb"<(?:\w+:)?sparql\b", start):
        return "xml"
    return "tsv" if re.match(rb"\?\w+(?:\t\?\w+)*\r?(?:\n|$)", start) else None


def read_results(chunks: Iterable[bytes], syntax: ResultSyntax, name: str) -> SpooledSolutions | bool:
    """Read the answer to its end. Return the rows of a SELECT query, or the verdict of an ASK query."""
    reader = (
        JsonResults(chunks) if syntax == "json" else (_XmlResults if syntax == "xml" else _TsvResults)(chunks, name)
    )
    try:
        answer = SpooledSolutions([], reader.blocks())
    except RecursionError:
        raise too_deep(name) from None
    except (SyntaxError, ValueError, MemoryError) as error:
        message = f"the query result is cut off or damaged ({getattr(error, 'msg', error)}); run the query again"
        raise DumpError(message, "cut-off", name) from None
    answer.names = reader.names
    if answer.names == [_VIRTUOSO_ASK]:
        return any("1" in block.column(_VIRTUOSO_ASK).texts for block in answer.blocks)
    return answer if reader.verdict is None else reader.verdict


def solutions_to_columns(solutions: Solutions, findings: Findings) -> Iterator[TableChunk]:
    for block in solutions.blocks:
        columns = {name: block.column(name) for name in solutions.names}
        for column in columns.values():
            _check_languages(column, findings)
        yield TableChunk({name: _as_cells(column) for name, column in columns.items()}, [0] * block.size)


def _check_languages(column: TermColumn, findings: Findings) -> None:
    if flawed := {kind for kind in set(column.kinds) if kind.startswith("@") and not is_language_tag(kind[1:])}:
        for text, kind in zip(*column, strict=True):
            if kind in flawed:
                findings.add(
                    "bad-language-tag", f"{quoted(text)} is tagged {quoted(kind[1:])}, which is no language tag"
                )


def _as_cells(column: TermColumn) -> Column:
    """Return the terms as text, with flawed IRIs marked."""
    texts, kinds = column
    if kinds.count(URI) == len(kinds):
        return marked_nodes(texts)
    iri_rows = [row for row, kind in enumerate(kinds) if kind == URI]
    return with_values(texts, dict(zip(iri_rows, marked_nodes(picked(texts, iri_rows)), strict=True)))


class _XmlResults(XmlListener):
    """Reads an answer in XML."""

    def __init__(self, chunks: Iterable[bytes], file: str) -> None:
        self.names: list[str] = []
        self.verdict: bool | None = None
        self._parsing = well_formed(chunks, file, self)
        self._rows: list[dict[str, tuple[str, str]]] = []
        self._row: dict[str, tuple[str, str]] = {}
        self._text: list[str] = []
        self._attributes: dict[str, dict[str, str]] = {}
        """Those of the latest element of each name."""

    def blocks(self) -> Iterator[SolutionBlock]:
        for _ in self._parsing:
            if len(self._rows) >= _ROWS_PER_BLOCK:
                yield self._take_block()
        if "results" not in self._attributes and self.verdict is None:
            raise SyntaxError("it has no results")
        yield self._take_block()

    def _take_block(self) -> SolutionBlock:
        rows, self._rows, columns = self._rows, [], {}
        for name in self.names:
            terms = [row.get(name, ("", UNBOUND)) for row in rows]
            columns[name] = with_blank_nodes_marked([text for text, _ in terms], [kind for _, kind in terms])
        return SolutionBlock(len(rows), columns)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._attributes[tag.rpartition(":")[2]] = attributes
        self._text.clear()

    def text(self, text: str) -> None:
        self._text.append(text)

    def end(self, tag: str) -> None:
        name = tag.rpartition(":")[2]
        if name in ("uri", "literal", "bnode", "triple"):
            attributes, variable = self._attributes[name], self._attributes.get("binding", {}).get("name", "")
            kind = kind_of(name, attributes.get("xml:lang", ""), attributes.get("datatype", ""))
            self._row[variable] = "".join(self._text), kind
        elif name == "result":
            self._rows.append(self._row)
            self._row = {}
        elif name == "variable":
            self.names.append(self._attributes[name].get("name", ""))
        elif name == "boolean":
            self.verdict = "".join(self._text).strip() == "true"


class _TsvResults:
    """Reads an answer in TSV."""

    def __init__(self, chunks: Iterable[bytes], file: str) -> None:
        self.names: list[str] = []
        self.verdict: bool | None = None
        self._chunks = shallow_turtle(chunks, file)

    def blocks(self) -> Iterator[SolutionBlock]:
        result = pyoxigraph.parse_query_results(as_file(self._chunks), pyoxigraph.QueryResultsFormat.TSV)
        if not isinstance(result, pyoxigraph.QuerySolutions):
            self.verdict = bool(result)
            return
        self.names = [variable.value for variable in result.variables]
        yield from Solutions.of_rows(self.names, (tuple(map(Term.of, row)) for row in result)).blocks
