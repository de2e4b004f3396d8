"""RDF files as a stream of quads."""

import re
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

import pyoxigraph
from pyoxigraph import Literal, NamedNode, Quad, RdfFormat

from ...io.inputs import as_file, file_name
from ...io.outputs import extension_of
from ...io.rdf_formats import RDF_FORMATS
from ...io.xml_guard import well_formed
from ...model.errors import DumpError
from ...model.syntaxes import BY_EXTENSION
from ..terms import Statement, node_text

if TYPE_CHECKING:
    import rdflib


_COMMENTS = re.compile(rb"(?:\s++|#[^\n]*+)*+")
_DIRECTIVE = re.compile(rb"@prefix\s|@base\s|(?i:PREFIX\s+[\w-]*:\s*<|BASE\s+<)")
_NODE = rb"(?:<[A-Za-z][\w+.-]*:[^<>\s]*>|_:\S+)"
_QUAD = re.compile(rb"^" + rb"\s+".join([_NODE, _NODE, rb'(?:%b|".*"\S*)' % _NODE, _NODE]) + rb"\s*\.", re.MULTILINE)
_TRIPLES = re.compile(_NODE + rb"\s*(?:<|a\s|\{)")


def rdf_format(name: str, head: bytes) -> RdfFormat | None:
    """The extension decides, else the first bytes do. Most files that end in .json are not JSON-LD."""
    extension = extension_of(file_name(name))
    named = BY_EXTENSION.get(extension) if extension != ".json" else None
    return RDF_FORMATS.get(named.name if named and named.is_rdf else _syntax_by_content(head) or "")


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


def parse_quads(chunks: Iterable[bytes], syntax: RdfFormat, name: str, base: str | None = None) -> Iterator[Quad]:
    try:
        file = as_file(well_formed(chunks) if syntax == RdfFormat.RDF_XML else chunks)
        yield from pyoxigraph.parse(file, syntax, base_iri=base)
    except (SyntaxError, ValueError, MemoryError) as error:
        cause = re.sub(r"^Parser error (?:at|between) line [^:]*: ", "", str(getattr(error, "msg", error)))
        message = f"this is not valid {syntax.name}: {cause}; correct it, or get the file again"
        raise DumpError(message, "bad-rdf", name, getattr(error, "lineno", None)) from None


def from_quads(quads: Iterable[Quad]) -> Iterator[Statement]:
    for quad in quads:
        subject, predicate, value = quad.subject, quad.predicate, quad.object
        source = subject.value if type(subject) is NamedNode else node_text(subject)
        if type(value) is NamedNode or type(value) is Literal:
            yield source, predicate.value, value.value, type(value) is Literal
        else:
            yield source, predicate.value, node_text(value), False


def from_graph(graph: "rdflib.Graph") -> Iterator[Statement]:
    import rdflib

    def text(node: object) -> str:
        return f"_:{node}" if isinstance(node, rdflib.BNode) else str(node)

    triples = (quad[:3] for quad in graph.quads()) if isinstance(graph, rdflib.Dataset) else graph
    for subject, predicate, value in triples:
        yield text(subject), str(predicate), text(value), isinstance(value, rdflib.Literal)
