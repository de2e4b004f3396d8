"""RDF/XML, which pyoxigraph makes of our N-Triples."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain
from typing import IO, cast

import pyoxigraph
from pyoxigraph import RdfFormat

from ..io.outputs import Output
from ..model.errors import DumpError
from ..model.links import Batch
from ..model.vocabulary import NAMESPACES, TYPE
from .ntriples import NTriples

_XML_PREFIXES = {prefix: NAMESPACES[prefix] for prefix in ("rdfs", "dcterms", "void", "dcat", "hydra", "foaf")}
_ENDS_IN_XML_NAME = re.compile(r"(?!http://www\.w3\.org/2000/xmlns/).*[A-Za-z_][A-Za-z0-9_.-]*")
# RDF/XML, 7.2.2 to 7.2.5; rdf:li would be read as rdf:_1.
_SYNTAX_NAMES = "RDF ID about parseType resource nodeID datatype Description li aboutEach aboutEachPrefix bagID"
# pyoxigraph makes an element name of any object of rdf:type, even where that ends in none. So it does not see those.
_MARK = "-of-a-link"
_RESERVED = {TYPE + _MARK, *(NAMESPACES["rdf"] + name for name in _SYNTAX_NAMES.split())}


def ntriples_to_rdfxml(ntriples: Iterable[str], output: Output) -> None:
    quads = chain.from_iterable(pyoxigraph.parse(text, RdfFormat.N_TRIPLES, lenient=True) for text in ntriples)
    pyoxigraph.serialize(quads, cast(IO[bytes], _WithoutMarks(output)), RdfFormat.RDF_XML, prefixes=_XML_PREFIXES)
    output.write("\n")


class NTriplesForXml(NTriples):
    """Writes the N-Triples that `ntriples_to_rdfxml` takes."""

    def links(self, batch: Batch) -> str:
        return super().links(_fit_for_xml(batch))


def _fit_for_xml(batch: Batch) -> Batch:
    """Refuse a predicate that RDF/XML cannot hold, and mark rdf:type so that pyoxigraph leaves it alone."""
    relations = batch.distinct_relations()
    for predicate in sorted({*relations, batch.label_predicate}):
        if predicate in _RESERVED or not _ENDS_IN_XML_NAME.fullmatch(predicate):
            cause = "it keeps for its own syntax" if predicate in _RESERVED else "ends in no name"
            raise DumpError(f"RDF/XML cannot hold the predicate {predicate}, which {cause}; use another syntax")
    if TYPE not in relations:
        return batch
    return replace(batch, relations=[TYPE + _MARK if name == TYPE else name for name in batch.relation_column()])


class _WithoutMarks:
    """A file that gives rdf:type its name back. Each tag is passed on whole, and a < in text is escaped."""

    def __init__(self, output: Output) -> None:
        self._output = output
        self._rest = b""

    def write(self, data: bytes) -> int:
        text = self._rest + data
        end = text.rfind(b">") + 1
        self._output.write(text[:end].replace(f"<rdf:type{_MARK} ".encode(), b"<rdf:type "))
        self._rest = text[end:]
        return len(data)

    def flush(self) -> None:
        self._output.flush()
