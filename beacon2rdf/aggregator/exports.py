"""The index as data: one identifier's links as RDF, all identifiers as a dump, the sources as a catalogue."""

from collections.abc import Iterable, Iterator, Sequence
from urllib.parse import quote

import pyoxigraph
from pyoxigraph import RdfFormat

from ..beacon.writing.links_to_tokens import SEPARATOR
from ..beacon.writing.patterns import Abbreviation
from ..beacon.writing.text_and_xml import as_text
from ..fields.timestamps import format_time
from ..fields.values import label_predicate
from ..model.dump import chunked
from ..model.links import Batch, Uris
from ..model.vocabulary import NAMESPACES
from ..rdf.meta_to_void import VoidDescription, is_a, says
from ..rdf.ntriples import NTriples
from ..rdf.options import RdfOptions
from ..rdf.terms import Literal
from ..uris.authorities import GND
from .lookup import LinkIndex, LinksByProvider, Provider


def id_path(identifier: str) -> str:
    return "id/" + quote(identifier, safe="")


def links_as_rdf(hits: LinksByProvider, syntax: RdfFormat) -> bytes:
    writer = NTriples(RdfOptions())
    texts = (writer.links(Batch.of(links, label_predicate(provider.meta))) for provider, links in hits.items())
    return _serialize("".join(texts), syntax)


def catalogue(providers: Iterable[Provider], base: str, title: str) -> bytes:
    node, publisher = f"{base}catalog.ttl", f"{base}#publisher"
    triples = [
        *is_a(node, "dcat:Catalog"),
        says(node, "dcterms:title", Literal(title)),
        says(node, "dcterms:description", Literal("The BEACON dumps that this see-also service aggregates.")),
        says(node, "foaf:homepage", base),
        says(node, "dcterms:publisher", publisher),
        *is_a(publisher, "foaf:Agent"),
        says(publisher, "foaf:name", Literal(title)),
    ]
    for provider in providers:
        if provider.metadata:
            # Our own IRIs, because dumps that share a FEED would otherwise be one dataset.
            description = VoidDescription(provider.metadata, RdfOptions(dump_iri=f"{node}#{provider.name}"))
            triples += [says(node, "dcat:dataset", description.iri), *description.head(), *description.tail()]
    return _serialize(NTriples(RdfOptions()).triples(triples), RdfFormat.TURTLE)


def _serialize(ntriples: str, syntax: RdfFormat) -> bytes:
    by_subject: dict[object, dict[pyoxigraph.Quad, None]] = {}
    for quad in pyoxigraph.parse(ntriples, RdfFormat.N_TRIPLES):
        by_subject.setdefault(quad.subject, {})[quad] = None
    quads = (quad for group in by_subject.values() for quad in group)
    used = {prefix: iri for prefix, iri in {**NAMESPACES, GND.prefix: GND.before}.items() if iri in ntriples}
    return pyoxigraph.serialize(quads, format=syntax, prefixes=used if syntax == RdfFormat.TURTLE else None) or b""


def all_identifiers(index: LinkIndex, base: str, title: str) -> Iterator[str]:
    """A dump that links every identifier to its page, with the number of links there as hits."""
    pattern = index.shared_pattern()
    fields = {"NAME": title, "FEED": f"{base}beacon.txt", "HOMEPAGE": base}
    if not pattern.is_whole_uri:
        fields.update(PREFIX=str(pattern), TARGET=f"{base}id/{{ID}}")
    if changed := [provider.changed for provider in index.providers() if provider.changed]:
        fields["TIMESTAMP"] = format_time(max(changed))
    source = Abbreviation(pattern, "PREFIX")

    def lines() -> Iterator[str]:
        for rows in chunked(index.identifiers(), 1024):
            tokens: Sequence[str | None] = (
                [None] * len(rows) if pattern.is_whole_uri else source.tokens(Uris([uri for uri, _ in rows]))
            )
            for token, (uri, count) in zip(tokens, rows, strict=True):
                yield SEPARATOR.join([token, str(count)] if token else [uri, str(count), base + id_path(uri)])

    return as_text(fields, chunked(lines(), 4096))
