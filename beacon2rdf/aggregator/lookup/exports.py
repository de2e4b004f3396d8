"""The index as data: one identifier's links as RDF, all identifiers as a dump, the sources as a catalogue."""

import json
from collections.abc import Iterable, Iterator
from itertools import repeat
from urllib.parse import quote

from pyoxigraph import RdfFormat

from ...beacon.writing.links_to_tokens import SEPARATOR
from ...beacon.writing.patterns import Abbreviation
from ...beacon.writing.text_and_xml import as_text
from ...fields.timestamps import format_time
from ...fields.values import label_predicate
from ...io.write_options import WriteOptions
from ...model.chunks import chunked
from ...model.links import Batch, Uris
from ...rdf.catalogue import CatalogueEntry, as_turtle, catalogue_triples, reserialized
from ...rdf.meta_to_void import VoidDescription, says
from ...rdf.ntriples import NTriples
from ...uris.encoding import is_http
from ..index.providers import Provider, read_catalogue_settings
from .answer_types import SeeAlso, SeeAlsoLink
from .link_finder import Found
from .link_index import LinkIndex


def id_path(identifier: str) -> str:
    return "id/" + quote(identifier, safe="")


def json_text(value: object) -> str:
    """Return JSON that is harmless even where it is taken for HTML or a script."""
    return json.dumps(value).replace("<", "\\u003c")


def links_as_rdf(found: Found, syntax: RdfFormat) -> bytes:
    writer = NTriples(WriteOptions())
    texts = [writer.links(Batch.of(links, label_predicate(provider.meta))) for provider, links in found.links.items()]
    if found.merged_from:
        texts.append(writer.triples([says(found.merged_from, "owl:sameAs", found.uris[0])]))
    return reserialized("".join(texts), syntax)


def catalogue(index: LinkIndex, address: str, title: str) -> bytes:
    with index.snapshot() as (db, finder):
        settings, providers = read_catalogue_settings(db), finder.providers.values()
    node = f"{address}catalog.ttl"
    entries = []
    for provider in providers:
        if provider.metadata:
            # Our own IRIs, because dumps that share a FEED would otherwise be one dataset.
            iri = (settings.base or f"{node}#") + provider.name
            options = WriteOptions(dump_iri=iri, title=provider.title, license=provider.listing.license)
            entries.append(CatalogueEntry(provider.name, VoidDescription(provider.metadata, options), provider.listing))
    description = settings.description or "The BEACON dumps that this see-also service aggregates."
    settings = settings._replace(title=settings.title or title, description=description)
    return as_turtle(catalogue_triples(node, settings, entries, homepage=address))


def links_as_json(identifier: str, found: Found, others: Iterable[Found]) -> SeeAlso:
    links: list[SeeAlsoLink] = [
        {
            "source": provider.name,
            "provider": provider.title,
            "label": link.label,
            "hits": provider.hits(link),
            "description": link.description,
            "target": link.target,
            "about": link.source,
        }
        for provider, own in found.links.items()
        for link in own
    ]
    answer: SeeAlso = {
        "id": identifier,
        "uri": next(iter(found.uris), None),
        "merged_from": found.merged_from or "",
        "name": found.name or None,
        "same_as": found.uris[1:],
        "others": [other.uris[0] for other in others],
        "links": links,
    }
    if not found.merged_from:
        del answer["merged_from"]
    return answer


def sources_as_json(providers: Iterable[Provider]) -> dict[str, object]:
    sources = [
        {
            "name": provider.name,
            "provider": provider.title,
            "institution": provider.institution or None,
            "homepage": provider.meta.get("HOMEPAGE"),
            "links": provider.links,
            "same_as": provider.same_as,
            "names": provider.gives_names,
            "status": provider.status,
            "empty": provider.is_empty,
            "date": provider.date,
            "problem": provider.problem or None,
            "changed": provider.changed and format_time(provider.changed),
            "checked": provider.checked and format_time(provider.checked),
        }
        for provider in providers
    ]
    return {"sources": sources}


def all_identifiers(index: LinkIndex, base: str, title: str) -> Iterator[str]:
    """Return the text of a dump that links every identifier to its page, with the number of its links as hits."""
    pattern, takes_bare = index.usual_pattern()
    fields = {"NAME": title, "FEED": f"{base}beacon.txt", "HOMEPAGE": base}
    if not pattern.is_whole_uri:
        before, after = ("", "") if takes_bare else (quote(text, safe="") for text in pattern.texts)
        fields.update(PREFIX=str(pattern), TARGET=f"{base}id/{before}{{ID}}{after}")
    if changed := [provider.changed for provider in index.providers() if provider.changed]:
        fields["TIMESTAMP"] = format_time(max(changed))
    source = Abbreviation(pattern, "PREFIX")

    def line(token: str | None, uri: str, count: int) -> str:
        if not (token or pattern.is_whole_uri or is_http(uri)):
            return f"# left out as it is no URL and does not fit PREFIX: {uri}"
        if token and (takes_bare or "%" not in uri):
            return SEPARATOR.join([token, str(count)])
        return SEPARATOR.join([token or uri, str(count), base + id_path(uri)])

    def pieces() -> Iterator[list[str]]:
        for rows in chunked(index.identifiers(), 1024):
            uris, counts = map(list, zip(*rows, strict=True))
            tokens = repeat(None) if pattern.is_whole_uri else source.tokens(Uris(uris))
            yield list(map(line, tokens, uris, counts))

    return as_text(fields, pieces())
