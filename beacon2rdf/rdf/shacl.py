"""Checking a description against the project's SHACL shapes."""

import logging
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

import pyoxigraph
import rdflib
from pyoxigraph import Quad
from rdflib.namespace import RDF, SH, VOID

from ..bulk.spool import Spool
from ..model.chunks import chunked
from ..model.errors import missing_extra
from ..model.findings import Findings
from ..model.vocabulary import TYPE, term

_STEPS_FROM_LINKSET = 2


def shapes_folder() -> Path:
    """Return the folder of the shapes: inside the package when it is installed, beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "shapes" if (package / "shapes").is_dir() else package.parent / "shapes"


def check_shapes(quads: Iterable[Quad], findings: Findings) -> int:
    """Report the violations, and return the number of links that the descriptions state."""
    try:
        import pyshacl
    except ImportError:
        raise missing_extra("Checking RDF", "shacl") from None
    with _quietly():
        graph = _to_graph(_descriptions(quads))
    if (None, RDF.type, VOID.Linkset) not in graph:
        findings.add("shape-violation", "no void:Linkset is described; convert the dump with its metadata")
        return 0
    shapes = rdflib.Graph().parse(shapes_folder() / "linkset.ttl")
    with _quietly():
        report: rdflib.Graph = pyshacl.validate(graph, shacl_graph=shapes)[1]
    messages = set()
    for result in report.objects(None, SH.result):
        path = report.value(result, SH.resultPath)
        about = f" {path.n3(shapes.namespace_manager)}" if isinstance(path, rdflib.URIRef) else ""
        messages.add(f"<{report.value(result, SH.focusNode)}>{about}: {report.value(result, SH.resultMessage)}")
    for message in sorted(messages):
        findings.add("shape-violation", message)
    counts = (str(graph.value(linkset, VOID.entities)) for linkset in graph.subjects(RDF.type, VOID.Linkset))
    return sum(int(count) for count in counts if count.isdecimal() and len(count) < 16)


def _descriptions(quads: Iterable[Quad]) -> str:
    """Return the triples around the linksets, as N-Triples. The links themselves would take rdflib minutes."""
    linkset = f"<{TYPE}>", f"<{term('void:Linkset')}>"
    nodes: set[str] = set()
    with Spool[list[tuple[str, str, str]]]() as spool:
        for chunk in chunked(quads, 4096):
            triples = [(str(quad.subject), str(quad.predicate), _spelt(quad.object)) for quad in chunk]
            nodes.update(triple[0] for triple in triples if triple[1:] == linkset)
            spool.append(triples)
        for _ in range(_STEPS_FROM_LINKSET + 1):
            near = [triple for triples in spool for triple in triples if triple[0] in nodes]
            nodes.update(triple[2] for triple in near)
    return "".join(f"{' '.join(triple)} .\n" for triple in near)


def _spelt(node: object) -> str:
    return f"<<( {node} )>>" if isinstance(node, pyoxigraph.Triple) else str(node)


def _to_graph(ntriples: str) -> rdflib.Graph:
    """Make an rdflib graph term by term, since rdflib parses neither text directions nor triple terms."""

    def converted(node: object) -> rdflib.term.Node:
        if isinstance(node, pyoxigraph.NamedNode):
            return rdflib.URIRef(node.value)
        if not isinstance(node, pyoxigraph.Literal):
            return rdflib.BNode(node.value if isinstance(node, pyoxigraph.BlankNode) else None)
        is_plain = node.language or node.datatype.value == term("xsd:string")
        return rdflib.Literal(node.value, node.language, None if is_plain else node.datatype.value, normalize=False)

    graph = rdflib.Graph()
    for quad in pyoxigraph.parse(ntriples, pyoxigraph.RdfFormat.N_TRIPLES):
        graph.add((converted(quad.subject), converted(quad.predicate), converted(quad.object)))
    return graph


@contextmanager
def _quietly() -> Iterator[None]:
    """Keep rdflib from logging a traceback for each impossible value. The shapes report those that matter."""
    logger = logging.getLogger("rdflib.term")
    was_disabled, logger.disabled = logger.disabled, True
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    finally:
        logger.disabled = was_disabled
