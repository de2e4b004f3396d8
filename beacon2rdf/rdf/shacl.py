"""Checking a description against the project's SHACL shapes."""

from collections.abc import Iterable
from pathlib import Path

import rdflib
from pyoxigraph import Quad
from rdflib.namespace import RDF, SH, VOID

from ..bulk.spill import Spool
from ..model.dump import chunked
from ..model.errors import missing_extra
from ..model.findings import Findings
from ..model.vocabulary import TYPE, term

_STEPS_FROM_LINKSET = 2


def shapes_folder() -> Path:
    """Inside the package when it is installed, beside it in a checkout."""
    package = Path(__file__).parent.parent
    return package / "shapes" if (package / "shapes").is_dir() else package.parent / "shapes"


def check_shapes(quads: Iterable[Quad], findings: Findings) -> int:
    """Report the violations, and return the number of links that the descriptions state."""
    try:
        import pyshacl
    except ImportError:
        raise missing_extra("Checking RDF", "shacl") from None
    graph = rdflib.Graph().parse(data=_descriptions(quads), format="nt")
    if (None, RDF.type, VOID.Linkset) not in graph:
        findings.add("shape-violation", "no void:Linkset is described; convert the dump with its metadata")
        return 0
    shapes = rdflib.Graph().parse(shapes_folder() / "linkset.ttl")
    report: rdflib.Graph = pyshacl.validate(graph, shacl_graph=shapes)[1]
    messages = set()
    for result in report.objects(None, SH.result):
        path = report.value(result, SH.resultPath)
        about = f" {path.n3(shapes.namespace_manager)}" if isinstance(path, rdflib.URIRef) else ""
        messages.add(f"<{report.value(result, SH.focusNode)}>{about}: {report.value(result, SH.resultMessage)}")
    for message in sorted(messages):
        findings.add("shape-violation", message)
    counts = (str(graph.value(linkset, VOID.entities)) for linkset in graph.subjects(RDF.type, VOID.Linkset))
    return sum(int(count) for count in counts if count.isdecimal())


def _descriptions(quads: Iterable[Quad]) -> str:
    """The triples around the linksets, as N-Triples. The links themselves would take rdflib minutes."""
    linkset = f"<{TYPE}>", f"<{term('void:Linkset')}>"
    nodes: set[str] = set()
    with Spool[list[tuple[str, str, str]]]() as spool:
        for chunk in chunked(quads, 4096):
            triples = [(str(quad.subject), str(quad.predicate), str(quad.object)) for quad in chunk]
            nodes.update(triple[0] for triple in triples if triple[1:] == linkset)
            spool.append(triples)
        for _ in range(_STEPS_FROM_LINKSET + 1):
            near = [triple for triples in spool for triple in triples if triple[0] in nodes]
            nodes.update(triple[2] for triple in near)
    return "".join(f"{' '.join(triple)} .\n" for triple in near)
