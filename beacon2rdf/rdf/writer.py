"""Dumps to RDF in any syntax, streamed."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import IO, NamedTuple, cast

import pyoxigraph
from pyoxigraph import RdfFormat

from ..io.outputs import Output
from ..io.rdf_formats import RDF_FORMATS
from ..model.dump import DumpMetadata
from ..model.errors import DumpError
from ..model.links import Batch
from ..model.syntaxes import Syntax
from ..model.vocabulary import NAMESPACES
from .meta_to_void import VoidDescription
from .ntriples import NTriples
from .options import RdfOptions
from .terms import Triple
from .turtle import Turtle

_XML_PREFIXES = {prefix: NAMESPACES[prefix] for prefix in ("rdfs", "dcterms", "void", "dcat", "hydra", "foaf")}
_ENDS_IN_XML_NAME = re.compile(r".*[A-Za-z_][\w.-]*")


class DumpPart(NamedTuple):
    """One dump on its way out. The metadata's counts are final once the batches are used up."""

    metadata: DumpMetadata
    batches: Iterable[Batch]


def write_rdf(parts: Iterable[DumpPart], syntax: Syntax, rdf_options: RdfOptions, output: Output) -> None:
    if syntax.name in ("jsonld", "rdfxml"):
        _write_document(parts, syntax, rdf_options, output)
        return
    writer = (Turtle if syntax.name in ("ttl", "trig") else NTriples)(rdf_options, in_graphs=syntax.has_graphs)
    for text in render(parts, writer, rdf_options):
        output.write(text)


def render(parts: Iterable[DumpPart], writer: NTriples | Turtle, rdf_options: RdfOptions) -> Iterator[str]:
    said: set[Triple] = set()

    def new(triples: list[Triple]) -> list[Triple]:
        fresh = [triple for triple in dict.fromkeys(triples) if triple not in said]
        said.update(fresh)
        return [] if rdf_options.only == "links" else fresh

    for metadata, batches in parts:
        if writer.in_graphs:
            said.clear()
        description = VoidDescription(metadata, rdf_options)
        yield writer.begin(description, new(description.head()))
        for batch in batches:
            if rdf_options.only != "metadata" and len(batch):
                yield writer.links(batch)
        yield writer.end(new(description.tail()))


def _write_document(parts: Iterable[DumpPart], syntax: Syntax, rdf_options: RdfOptions, output: Output) -> None:
    if syntax.name == "rdfxml":
        parts = (DumpPart(metadata, map(_require_xml_names, batches)) for metadata, batches in parts)
    texts = render(parts, NTriples(rdf_options), rdf_options)
    quads = chain.from_iterable(pyoxigraph.parse(text, RdfFormat.N_TRIPLES, lenient=True) for text in texts)
    prefixes = _XML_PREFIXES if syntax.name == "rdfxml" else None
    pyoxigraph.serialize(quads, cast(IO[bytes], output), RDF_FORMATS[syntax.name], prefixes=prefixes)
    output.write("\n")


def _require_xml_names(batch: Batch) -> Batch:
    for predicate in sorted({*batch.distinct_relations(), batch.label_predicate}):
        if not _ENDS_IN_XML_NAME.fullmatch(predicate):
            raise DumpError(f"RDF/XML cannot hold the predicate {predicate}, which ends in no name; use another syntax")
    return batch
