"""Many dumps as one catalogue that conforms to DCAT-AP: in a store, on the server, and in a published folder."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

import pyoxigraph
from pyoxigraph import RdfFormat

from ..fields.agents import Agent
from ..fields.properties import sibling
from ..io.write_options import WriteOptions
from ..model.catalogue import CatalogueSettings, Listing
from ..model.syntaxes import Syntax
from ..model.vocabulary import NAMESPACES
from ..uris.authorities import GND
from ..uris.encoding import host
from .meta_to_void import VoidDescription, agent_triples, distribution_triples, is_a, licence_triples, says
from .ntriples import NTriples
from .terms import Literal, Triple


class CatalogueEntry(NamedTuple):
    """One dataset."""

    name: str
    description: VoidDescription
    listing: Listing
    files: Mapping[str, Syntax] = {}
    """The URLs of its distributions besides FEED."""


def catalogue_triples(
    node: str, settings: CatalogueSettings, entries: Iterable[CatalogueEntry], homepage: str = ""
) -> list[Triple]:
    title = settings.title or f"Links at {host(node) or node}"
    publisher = Agent.parse(settings.publisher or title)
    publisher_node = publisher.url or sibling(node, "publisher")
    triples = [
        *is_a(node, "dcat:Catalog"),
        says(node, "dcterms:title", Literal(title)),
        says(node, "dcterms:description", Literal(settings.description or "A collection of BEACON link dumps.")),
        says(node, "dcterms:publisher", publisher_node),
        *agent_triples(publisher_node, publisher),
        *licence_triples(node, settings.license),
        *([says(node, "foaf:homepage", homepage), *is_a(homepage, "foaf:Document")] if homepage else []),
    ]
    for entry in entries:
        triples += [says(node, "dcat:dataset", entry.description.iri), *_dataset(entry)]
    return list(dict.fromkeys(triples))


def _dataset(entry: CatalogueEntry) -> Iterator[Triple]:
    description, iri = entry.description, entry.description.iri
    yield from description.head() + description.tail()
    yield says(iri, "dcterms:identifier", Literal(entry.name))
    yield from (says(iri, "dcat:keyword", Literal(keyword)) for keyword in entry.listing.keywords)
    for url, syntax in entry.files.items():
        yield from distribution_triples(
            iri, sibling(iri, f"distribution-{syntax.name}"), url, syntax, description.licence
        )


def reserialized(ntriples: str, syntax: RdfFormat) -> bytes:
    """Return a few triples in another syntax, grouped by subject."""
    by_subject: dict[object, dict[pyoxigraph.Quad, None]] = {}
    for quad in pyoxigraph.parse(ntriples, RdfFormat.N_TRIPLES):
        by_subject.setdefault(quad.subject, {})[quad] = None
    quads = (quad for group in by_subject.values() for quad in group)
    used = {prefix: iri for prefix, iri in {**NAMESPACES, GND.prefix: GND.before}.items() if iri in ntriples}
    return pyoxigraph.serialize(quads, format=syntax, prefixes=used if syntax == RdfFormat.TURTLE else None) or b""


def as_turtle(triples: list[Triple]) -> bytes:
    return reserialized(NTriples(WriteOptions()).triples(triples), RdfFormat.TURTLE)
