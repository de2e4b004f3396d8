"""Recognising each input file, and handing it to the reader for its kind.

All RDF goes into one graph. Records go into one register for all JSON, one for all TEI, and one for each header of a
table. Only when the last file is in are the links picked out.
"""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from pyoxigraph import NamedNode, Quad, RdfFormat

from ..bulk.spill import Spool
from ..io.compression import peek
from ..io.decoding import HEAD_SIZE, read_blocks, to_utf8
from ..io.inputs import Input, file_name
from ..io.outputs import extension_of
from ..io.signatures import has_beacon_header, other_kind, root_element
from ..model.errors import OptionError
from ..model.findings import Findings
from .graphs.jsonld_context import with_context
from .graphs.ntriples import read_groups
from .graphs.parsing import parse_quads, quads_to_groups, rdf_format
from .graphs.sssom import add_sssom, is_sssom
from .graphs.triples import Groups, TriplesByPredicate
from .graphs.triples_to_rows import empty_graph, triples_to_rows
from .records.delimited import read_delimited
from .records.json_records import is_json, read_json
from .records.query_results import read_results, result_syntax, solutions_to_records
from .records.records import Records, Register
from .records.records_to_rows import records_to_rows
from .records.roles import told_names
from .records.tables import Cells, cells_to_records
from .records.workbooks import is_workbook, read_workbook
from .request import Request
from .rows import LinkRows, together
from .terms import BLANK

if TYPE_CHECKING:
    from .records.tei import TeiReader

_TEI_ROOTS = {"TEI", "teiCorpus", "person", "personGrp", "org", "place", "event", "bibl"}
_TEI_LISTS = {"listPerson", "listOrg", "listPlace", "listEvent", "listBibl"}
_JSON_LINES = (".jsonl", ".ndjson")
_XML_HEAD_SIZE = 1 << 16


@dataclass(frozen=True)
class OpenFile:
    """An input as UTF-8, unless it is binary or XML that says otherwise, and its first bytes."""

    content: Input
    head: bytes
    was_recoded: bool
    findings: Findings
    request: Request

    @classmethod
    def of(cls, opened: Input, request: Request) -> "OpenFile":
        head, chunks = peek(opened.chunks, HEAD_SIZE)
        findings, was_recoded = request.findings.of(opened.name), False
        if not is_workbook(head):
            was_recoded, chunks = to_utf8(chunks, request.reading.encoding, findings)
            head, chunks = peek(chunks, HEAD_SIZE)
            if b"<!" in head and not root_element(head):
                # A licence in a comment may push the root far down.
                head, chunks = peek(chunks, _XML_HEAD_SIZE)
        return cls(replace(opened, chunks=chunks), head, was_recoded, findings, request)

    @property
    def extension(self) -> str:
        return extension_of(file_name(self.content.name))

    @cached_property
    def rdf_syntax(self) -> RdfFormat | None:
        if is_workbook(self.head) or result_syntax(self.head):
            return None
        if is_json(self.head):
            # JSON-LD is JSON too, and whoever names its keys wants it read so.
            if self.extension in _JSON_LINES or told_names(self.request.columns):
                return None
            if self.request.context is not None:
                return RdfFormat.JSON_LD
        return rdf_format(self.content, self.head)

    def quads(self, declare: Callable[[dict[str, str]], None] | None = None) -> Iterator[list[Quad]]:
        if not self.rdf_syntax:
            raise OptionError("--query and --graph need RDF, an endpoint or a store", file=self.content.name)
        content = self.content
        if self.rdf_syntax == RdfFormat.JSON_LD and self.request.context is not None:
            content = replace(content, chunks=with_context(content, self.request.context))
        return parse_quads(content, self.rdf_syntax, lenient=True, declare=declare)

    def groups(self, blank: str, declare: Callable[[dict[str, str]], None]) -> Iterator[Groups]:
        """The triples of the graph that was asked for."""
        chosen = NamedNode(self.request.graph) if self.request.graph else None
        if not chosen and self.rdf_syntax and self.rdf_syntax != RdfFormat.JSON_LD:
            return read_groups(self.content, self.rdf_syntax, blank, declare)
        wanted = ([quad for quad in quads if not chosen or quad.graph_name == chosen] for quads in self.quads(declare))
        return (quads_to_groups(quads, blank) for quads in wanted)

    @property
    def is_tei(self) -> bool:
        root = root_element(self.head)
        return root in _TEI_ROOTS | _TEI_LISTS or (root not in ("", "html") and b"tei-c.org/ns/1.0" in self.head)


class Inputs:
    """What has been read so far of the inputs of one extraction."""

    def __init__(self, request: Request, stack: ExitStack) -> None:
        self._request = request
        self._stack = stack
        self._spool: Spool[Any] = stack.enter_context(Spool())
        self._registers: dict[object, Register] = {}
        self._graph: TriplesByPredicate | None = None
        self._tei: TeiReader | None = None
        self._files = 0

    @property
    def graph(self) -> TriplesByPredicate:
        self._graph = self._graph or empty_graph(self._request, self._stack)
        return self._graph

    def add(self, file: OpenFile, may_skip: bool = False) -> None:
        """With `may_skip`, a file of no known kind is counted and not refused."""
        self._files += 1
        for recognises, read in _KINDS:
            if recognises(file):
                return read(self, file)
        if not (has_beacon_header(file.head) or other_kind(file.head)):
            return self._add_table(
                read_delimited(read_blocks(file.content.chunks, file.findings, file.content.delivery), file.findings),
                file,
            )
        if may_skip and file.head.strip():
            self._request.account.left_out["file", "of no known kind"] += 1
            return None
        if has_beacon_header(file.head):
            raise file.findings.refusal("unreadable", "this is a dump already; 'convert --to beacon' rewrites one")
        raise file.findings.refusal(
            "unreadable", f"this is no RDF, TEI, JSON or table: it looks like {other_kind(file.head)}"
        )

    def rows(self) -> LinkRows:
        if self._tei and (self._registers["tei"].size or (len(self._registers) == 1 and not self._graph)):
            self._tei.require_patterns(self._registers["tei"].size)
        parts = [triples_to_rows(self._graph, self._request)] if self._graph else []
        parts += (records_to_rows(register, self._request) for register in self._registers.values())
        if not parts:
            raise self._request.findings.refusal(
                "no-usable-links", "there is no RDF, TEI, JSON or table here; check the path"
            )
        return together(parts)

    def _add_rdf(self, file: OpenFile) -> None:
        for groups in file.groups(f"{BLANK}{self._files}", self.graph.declare):
            self.graph.add_groups(groups)

    def _add_sssom(self, file: OpenFile) -> None:
        add_sssom(file.content, self.graph, self._request)

    def _add_workbook(self, file: OpenFile) -> None:
        self._add_table(read_workbook(file.content.chunks, self._request.sheet, file.findings), file)

    def _add_table(self, cells: Iterator[Cells], file: OpenFile) -> None:
        told, sources = self._request.columns, self._request.sources
        numbers = [place + 1 for place in told.values() if isinstance(place, int)]
        numbers += [int(name) for name in told.values() if isinstance(name, str) and name.isdecimal() and len(name) < 4]
        is_verified = bool(sources and sources.authority)
        self._add_records(
            cells_to_records(cells, told_names(told), file.findings, max(numbers, default=0), is_verified), file
        )

    def _add_results(self, file: OpenFile) -> None:
        with Spool[bytes]() as body:
            for chunk in file.content.chunks:
                body.append(chunk)
            answer = read_results(body, result_syntax(file.head) or "json", file.content.name)
            if isinstance(answer, bool):
                raise file.findings.refusal("no-usable-links", "this is the answer to an ASK query; links need SELECT")
            self._add_records(solutions_to_records(answer, file.findings), file, tuple(answer.names))

    def _add_json(self, file: OpenFile) -> None:
        self._add_records(read_json(file.content.chunks, file.findings), file, "json")

    def _add_tei(self, file: OpenFile) -> None:
        from .records.tei import ROLES, TeiReader

        self._tei = self._tei or TeiReader(self._request)
        self._registers.setdefault("tei", Register(self._spool, ROLES))
        self._add_records(self._tei.read(file.content.chunks, file.was_recoded, file.findings), file, "tei")

    def _add_records(self, chunks: Iterator[Records], file: OpenFile, kind: object = None) -> None:
        if kind:
            self._registers.setdefault(kind, Register(self._spool))
        for records in chunks:
            kind = kind or tuple(records.columns)
            self._registers.setdefault(kind, Register(self._spool)).add(records, file.content.name)


_KINDS: list[tuple[Callable[[OpenFile], object], Callable[[Inputs, OpenFile], None]]] = [
    (lambda file: file.request.graph, Inputs._add_rdf),
    (lambda file: is_workbook(file.head), Inputs._add_workbook),
    (lambda file: result_syntax(file.head), Inputs._add_results),
    (lambda file: file.is_tei, Inputs._add_tei),
    (lambda file: file.rdf_syntax, Inputs._add_rdf),
    (lambda file: is_json(file.head) or file.extension in (".json", *_JSON_LINES), Inputs._add_json),
    (lambda file: is_sssom(file.content.name, file.head) and not file.request.columns, Inputs._add_sssom),
]
"""The first that recognises a file reads it. What none does is taken for CSV."""
