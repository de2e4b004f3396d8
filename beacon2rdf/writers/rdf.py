"""Dumps to RDF, streamed: each one's description around its links."""

from collections.abc import Iterator, Sequence

from ..io.outputs import Output
from ..io.write_options import WriteOptions
from ..model.dump import Dump, count_links, metadata_of, take_batches
from ..rdf.meta_to_void import VoidDescription
from ..rdf.ntriples import NTriples
from ..rdf.spelling import Spelling, spelt_links
from ..rdf.terms import Triple
from ..rdf.turtle import Turtle


def write_turtle(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    output.write_each(_render(dumps, Turtle(options), options))


def write_trig(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    output.write_each(_render(dumps, Turtle(options, in_graphs=True), options))


def write_ntriples(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    output.write_each(_render(dumps, NTriples(options), options))


def write_nquads(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    output.write_each(_render(dumps, NTriples(options, in_graphs=True), options))


def write_jsonld(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    from ..rdf.jsonld import JsonLd, as_array

    output.write_each(as_array(_render(dumps, JsonLd(options), options)))


def write_rdfxml(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    from ..rdf.rdfxml import NTriplesForXml, ntriples_to_rdfxml

    ntriples_to_rdfxml(_render(dumps, NTriplesForXml(options), options), output)


def _render(dumps: Sequence[Dump], spelling: Spelling, options: WriteOptions) -> Iterator[str]:
    """Yield the text of each dump's description and links. A graph gets each triple of a description once."""
    said: set[Triple] = set()

    def new(triples: list[Triple]) -> list[Triple]:
        fresh = [triple for triple in dict.fromkeys(triples) if triple not in said]
        said.update(fresh)
        return [] if options.only == "links" else fresh

    for dump in dumps:
        if spelling.in_graphs:
            said.clear()
        description = VoidDescription(metadata_of(dump), options)
        yield spelling.begin(description, new(description.head()))
        if options.only == "metadata" and not description.annotator:
            count_links(dump)
        else:
            texts = spelt_links(take_batches(dump), spelling, description)
            yield from (text for text in texts if options.only != "metadata")
        yield spelling.end(new(description.tail()))
