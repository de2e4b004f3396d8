"""Recognising a file by its first bytes, and handing it to the reader for its kind."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from pyoxigraph import NamedNode, Quad

from ..io.compression import peek
from ..io.decoding import HEAD_SIZE, to_utf8
from ..io.inputs import Input
from ..io.signatures import has_beacon_header, other_kind
from ..model.errors import OptionError
from .graphs.parsing import from_quads, parse_quads, rdf_format
from .graphs.triples import TriplesByPredicate
from .graphs.triples_to_rows import triples_to_rows
from .records.delimited import read_delimited
from .records.query_results import read_results, sniff_results
from .records.records_to_rows import records_to_rows
from .records.roles import rows_of_results
from .records.tables import rows_of_sheet
from .records.workbooks import is_workbook, read_workbook
from .request import Request
from .rows import LinkRows, Row


class OpenFile(NamedTuple):
    """A file as UTF-8, unless it is binary, and its first bytes."""

    content: Input
    head: bytes

    @classmethod
    def of(cls, opened: Input, request: Request) -> "OpenFile":
        head, chunks = peek(opened.chunks, HEAD_SIZE)
        if not is_workbook(head):
            head, chunks = peek(to_utf8(chunks, request.reading.encoding, request.findings)[1], HEAD_SIZE)
        return cls(Input(opened.name, chunks, opened.url), head)

    def quads(self) -> Iterator[Quad]:
        if not (syntax := rdf_format(self.content.name, self.head)) or not _is_rdf(self):
            raise OptionError("--query and --graph need RDF, an endpoint or a store", file=self.content.name)
        return parse_quads(self.content.chunks, syntax, self.content.name, self.content.url)


def file_to_rows(file: OpenFile, request: Request) -> LinkRows:
    if request.graph or _is_rdf(file):
        quads, chosen = file.quads(), NamedNode(request.graph) if request.graph else None
        wanted = (quad for quad in quads if quad.graph_name == chosen) if chosen else quads
        return triples_to_rows(TriplesByPredicate(from_quads(wanted)), request)
    read = next(read for recognises, read in _RECORD_KINDS if recognises(file.head))
    return records_to_rows(read(file, request), request)


def _is_rdf(file: OpenFile) -> bool:
    return not (is_workbook(file.head) or sniff_results(file.head)) and bool(rdf_format(file.content.name, file.head))


def _workbook(file: OpenFile, request: Request) -> Iterator[Row]:
    return rows_of_sheet(
        read_workbook(file.content.chunks, request.findings), request.reading.columns, request.findings
    )


def _results(file: OpenFile, request: Request) -> Iterator[Row]:
    syntax = sniff_results(file.head)
    assert syntax
    answer = read_results(file.content.chunks, syntax, file.content.name)
    if isinstance(answer, bool):
        raise request.findings.refusal("no-usable-links", "this is the answer to an ASK query; links need SELECT")
    return rows_of_results(answer, request.reading.columns, request.findings)


def _delimited(file: OpenFile, request: Request) -> Iterator[Row]:
    findings = request.findings
    if has_beacon_header(file.head):
        raise findings.refusal("unreadable", "this is a dump already; 'convert --to beacon' rewrites one")
    if looks := other_kind(file.head):
        raise findings.refusal("unreadable", f"this is no RDF, query result or table: it looks like {looks}")
    return rows_of_sheet(read_delimited(file.content.chunks, findings), request.reading.columns, findings)


_RECORD_KINDS: list[tuple[Callable[[bytes], object], Callable[[OpenFile, Request], Iterator[Row]]]] = [
    (is_workbook, _workbook),
    (sniff_results, _results),
    (lambda _: True, _delimited),
]
