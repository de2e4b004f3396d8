"""RDF files as a stream of quads."""

import re
from codecs import BOM_UTF8
from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice, repeat
from typing import TYPE_CHECKING

import pyoxigraph
from pyoxigraph import Literal, NamedNode, Quad, RdfFormat

from ...io.inputs import Input, as_file, file_name
from ...io.jsonld_guard import shallow_jsonld
from ...io.nesting_guard import shallow_turtle
from ...io.outputs import extension_of
from ...io.rdf_formats import RDF_FORMATS
from ...io.xml_guard import well_formed
from ...model.chunks import BATCH_CHARACTERS
from ...model.errors import DumpError
from ...model.syntaxes import BY_EXTENSION, SYNTAXES
from ...model.vocabulary import NAMESPACES
from ..terms import BLANK, Statement
from .triples import Groups, TriplesByPredicate, grouped

if TYPE_CHECKING:
    import rdflib


_GUARDS: dict[str, Callable[[Iterable[bytes], str], Iterator[bytes]]] = {
    RdfFormat.RDF_XML.name: well_formed,
    RdfFormat.JSON_LD.name: shallow_jsonld,
}
_QUADS_PER_CHUNK = 1 << 13
_COMMENTS = re.compile(rb"(?:\s++|#[^\n]*+)*+")
_DIRECTIVE = re.compile(rb"@prefix\s|@base\s|(?i:PREFIX\s+[\w-]*:\s*<|BASE\s+<)")
_NODE = rb"(?:<[A-Za-z][\w+.-]*:[^<>\s]*>|_:\S+)"
_QUAD = re.compile(rb"^" + rb"\s+".join([_NODE, _NODE, rb'(?:%b|".*"\S*)' % _NODE, _NODE]) + rb"\s*\.", re.MULTILINE)
_TRIPLES = re.compile(_NODE + rb"\s*(?:<|a\s|\{)")


def rdf_format(file: Input, head: bytes) -> RdfFormat | None:
    """Return the file's RDF syntax, if it is RDF. The extension decides, unless a server says that it sent RDF."""
    by_content = _syntax_by_content(head)
    by_server = next((name for name in RDF_FORMATS if SYNTAXES[name].media_type == file.media_type), None)
    if by_server:
        # Servers call any RDF by the name of one syntax, so the first bytes overrule them.
        return RDF_FORMATS[by_content or by_server]
    extension = extension_of(file_name(file.name))
    named = BY_EXTENSION.get(extension)
    # Most .json files are not JSON-LD.
    if named and named.is_rdf and extension != ".json":
        return RDF_FORMATS[named.name]
    return RDF_FORMATS[by_content] if by_content else None


def _syntax_by_content(head: bytes) -> str | None:
    """The syntax that the first bytes are in. TriG stands for Turtle and N-Triples too, since it holds both."""
    start = _COMMENTS.sub(b"", head.removeprefix(BOM_UTF8), count=1)
    if _DIRECTIVE.match(start):
        return "trig"
    if re.match(rb"<[?!]|<(?:\w+:)?RDF\b", start) and re.search(rb"<(?:\w+:)?RDF\b", start):
        return "rdfxml"
    if _TRIPLES.match(start):
        return "nq" if _QUAD.search(start) else "trig"
    return "jsonld" if start.startswith((b"{", b"[")) and re.search(rb'"@(?:context|id|graph)"', start) else None


def parse_quads(
    file: Input, syntax: RdfFormat, lenient: bool = False, declare: Callable[[dict[str, str]], None] | None = None
) -> Iterator[list[Quad]]:
    """Yield some quads at a time. `lenient` leaves IRIs and language tags unchecked; `declare` hears of prefixes."""
    guard = _GUARDS.get(syntax.name, shallow_turtle)
    chunks = _MeasuredChunks(guard(file.chunks, file.name))
    try:
        parser = pyoxigraph.parse(as_file(chunks), syntax, base_iri=file.base, lenient=lenient)
        # RDF/XML forgets its prefixes at the end, so they are asked for after the first quad too.
        for size in chain([1], repeat(_QUADS_PER_CHUNK)):
            quads = _next_quads(parser, size, chunks)
            if declare:
                declare(parser.prefixes)
            if not quads:
                return
            yield quads
    except (SyntaxError, ValueError, MemoryError) as error:
        raise DumpError(_explanation(error, syntax), "bad-rdf", file.name, getattr(error, "lineno", None)) from None


class _MeasuredChunks:
    """Chunks that count the bytes taken from them."""

    def __init__(self, chunks: Iterator[bytes]) -> None:
        self._chunks = chunks
        self.size = 0

    def __iter__(self) -> Iterator[bytes]:
        for chunk in self._chunks:
            self.size += len(chunk)
            yield chunk


def _next_quads(parser: Iterator[Quad], most: int, chunks: _MeasuredChunks) -> list[Quad]:
    """Return up to `most` quads, and fewer where they are long."""
    quads: list[Quad] = []
    end = chunks.size + BATCH_CHARACTERS
    while len(quads) < most and chunks.size < end:
        more = list(islice(parser, min(most, 32)))
        if not more:
            break
        quads += more
    return quads


def _explanation(error: Exception, syntax: RdfFormat) -> str:
    cause = re.sub(r"^Parser error (?:at|between) line [^:]*: ", "", str(getattr(error, "msg", error)))
    if "remote context" in cause:
        return "the JSON-LD has a remote context, which is never fetched; save it, and give it with --context FILE"
    return f"this is not valid {syntax.name}: {cause}; correct it, or get the file again"


def quads_to_groups(quads: Iterable[Quad], blank: str) -> Groups:
    """Group quads by predicate and language. `blank` starts each blank node's text, and differs by file."""

    def statements() -> Iterator[Statement]:
        for quad in quads:
            subject, value = quad.subject, quad.object
            source = subject.value if type(subject) is NamedNode else blank + str(subject)
            if type(value) is NamedNode:
                yield source, quad.predicate.value, value.value, None
            elif type(value) is Literal:
                yield source, quad.predicate.value, value.value, value.language or ""
            else:
                yield source, quad.predicate.value, blank + str(value), None

    return grouped(statements())


def add_rdflib_graph(graph: "rdflib.Graph", triples: TriplesByPredicate) -> None:
    import rdflib

    def text(node: object) -> str:
        return f"{BLANK}{node}" if isinstance(node, rdflib.BNode) else str(node)

    def language(node: object) -> str | None:
        return (node.language or "").lower() if isinstance(node, rdflib.Literal) else None

    # rdflib binds some prefixes by itself, which says nothing about the data.
    triples.declare({prefix: str(iri) for prefix, iri in graph.namespaces() if NAMESPACES.get(prefix) != str(iri)})
    found = (quad[:3] for quad in graph.quads()) if isinstance(graph, rdflib.Dataset) else graph
    triples.add((text(subject), str(predicate), text(value), language(value)) for subject, predicate, value in found)
