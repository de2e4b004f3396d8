"""Dumps to RDF in any syntax, streamed."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..io.outputs import Output
from ..model.dump import DumpMetadata
from ..model.links import Batch
from ..model.syntaxes import Syntax
from .jsonld import JsonLd, as_array
from .meta_to_void import VoidDescription
from .ntriples import NTriples
from .options import RdfOptions
from .rdfxml import fit_for_xml, write_rdfxml
from .terms import Triple
from .turtle import Turtle


class DumpPart(NamedTuple):
    """One dump on its way out. The metadata's counts are final once the batches are used up."""

    metadata: DumpMetadata
    batches: Iterable[Batch]


def write_rdf(parts: Iterable[DumpPart], syntax: Syntax, rdf_options: RdfOptions, output: Output) -> None:
    if syntax.name == "rdfxml":
        parts = (DumpPart(metadata, map(fit_for_xml, batches)) for metadata, batches in parts)
        write_rdfxml(render(parts, NTriples(rdf_options), rdf_options), output)
        return
    if syntax.name == "jsonld":
        texts = as_array(render(parts, JsonLd(rdf_options), rdf_options))
    else:
        writer_class = Turtle if syntax.name in ("ttl", "trig") else NTriples
        texts = render(parts, writer_class(rdf_options, in_graphs=syntax.has_graphs), rdf_options)
    for text in texts:
        output.write(text)


def render(parts: Iterable[DumpPart], writer: NTriples | Turtle | JsonLd, rdf_options: RdfOptions) -> Iterator[str]:
    """Yield the text of each dump's description and links. A graph gets each triple of a description once."""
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
