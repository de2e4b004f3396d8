"""An input file, and what its first bytes say about its kind."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

from pyoxigraph import NamedNode, Quad, RdfFormat

from ..io.compression import peek
from ..io.decoding import HEAD_SIZE, to_utf8
from ..io.file_kinds import ENVELOPE_ROOTS, has_beacon_header, is_iso2709, root_element, uses_namespace
from ..io.inputs import Input, file_name
from ..io.outputs import extension_of
from ..model.errors import OptionError
from ..model.findings import Findings
from .catalogues.recognition import OWN_ROOTS, CatalogueSyntax, catalogue_syntax
from .graphs.jsonld_context import with_context
from .graphs.ntriples import read_groups
from .graphs.parsing import parse_quads, quads_to_groups, rdf_format
from .graphs.triples import Groups
from .records.tables.query_results import result_syntax
from .records.tables.workbooks import is_workbook
from .records.trees.json import is_json
from .request import Request

_TEI_ROOTS = {"TEI", "teiCorpus", "person", "personGrp", "org", "place", "event", "bibl"}
_TEI_LISTS = {"listPerson", "listOrg", "listPlace", "listEvent", "listBibl"}
_JSON_LINES = (".jsonl", ".ndjson")
_MARC_NAME = re.compile(r"[0-9]{3}(?:\+.*)?|.*\$.*|leader|heading")
_XML_HEAD_SIZE = 1 << 16


@dataclass(frozen=True)
class InputFile:
    """An input with its first bytes. Its content is UTF-8, unless it is binary or XML that says otherwise."""

    content: Input
    head: bytes
    was_recoded: bool
    findings: Findings
    request: Request
    folder: Path | None
    """The folder that was named as the input, else the file's own. None if the file is not local."""
    is_in_folder: bool

    @classmethod
    def of(cls, opened: Input, request: Request, folder: Path | None, is_in_folder: bool) -> "InputFile":
        head, chunks = peek(opened.chunks, HEAD_SIZE)
        findings, was_recoded = request.findings.of(opened.name), False
        if not (is_workbook(head) or is_iso2709(head)):
            was_recoded, chunks = to_utf8(chunks, request.reading.encoding, findings)
            head, chunks = peek(chunks, HEAD_SIZE)
            if b"<!" in head and not root_element(head):
                # A licence in a comment may push the root far down.
                head, chunks = peek(chunks, _XML_HEAD_SIZE)
        return cls(replace(opened, chunks=chunks), head, was_recoded, findings, request, folder, is_in_folder)

    @property
    def extension(self) -> str:
        return extension_of(file_name(self.content.name))

    @cached_property
    def rdf_syntax(self) -> RdfFormat | None:
        if is_workbook(self.head) or result_syntax(self.head):
            return None
        if is_json(self.head):
            # JSON-LD is JSON too, and whoever names its keys wants it read so.
            names_keys = self.request.told_names or self.request.records
            if names_keys or self.extension in _JSON_LINES:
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
        """Yield the triples of the graph that was asked for, or of all graphs."""
        graph = NamedNode(self.request.graph) if self.request.graph else None
        if not graph and self.rdf_syntax and self.rdf_syntax != RdfFormat.JSON_LD:
            yield from read_groups(self.content, self.rdf_syntax, blank, declare)
            return
        for quads in self.quads(declare):
            yield quads_to_groups((quad for quad in quads if not graph or quad.graph_name == graph), blank)

    @cached_property
    def catalogue_syntax(self) -> CatalogueSyntax | None:
        """The syntax, if this is a catalogue. TEI is one only if it turns out to have no register."""
        syntax = None if self.is_tei else catalogue_syntax(self.head, self.request.records)
        # MARC in JSON is JSON too, and whoever names its keys wants it read so.
        names_keys = syntax == "json" and not all(map(_MARC_NAME.fullmatch, self.request.told_names))
        return None if names_keys else syntax

    @property
    def is_envelope(self) -> bool:
        return root_element(self.head) in ENVELOPE_ROOTS

    @property
    def is_tei(self) -> bool:
        root = root_element(self.head)
        if root in _TEI_ROOTS | _TEI_LISTS:
            return True
        return root not in ("", "html", *OWN_ROOTS) and uses_namespace(self.head, "http://www.tei-c.org/ns/1.0")

    @property
    def is_json(self) -> bool:
        return is_json(self.head) or self.extension in (".json", *_JSON_LINES)

    @property
    def is_xml(self) -> bool:
        return root_element(self.head).lower() not in ("", "html") and not has_beacon_header(self.head)
