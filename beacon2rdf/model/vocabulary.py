"""The namespaces that we write, and that a prefixed name in a dump, an option or a query may use."""

NAMESPACES = {
    "rdf": "http://www.w3.org/1999/02/22-rdf-syntax-ns#",
    "rdfs": "http://www.w3.org/2000/01/rdf-schema#",
    "owl": "http://www.w3.org/2002/07/owl#",
    "xsd": "http://www.w3.org/2001/XMLSchema#",
    "skos": "http://www.w3.org/2004/02/skos/core#",
    "foaf": "http://xmlns.com/foaf/0.1/",
    "dcterms": "http://purl.org/dc/terms/",
    "dc": "http://purl.org/dc/elements/1.1/",
    "void": "http://rdfs.org/ns/void#",
    "dcat": "http://www.w3.org/ns/dcat#",
    "hydra": "http://www.w3.org/ns/hydra/core#",
    "vcard": "http://www.w3.org/2006/vcard/ns#",
    "prov": "http://www.w3.org/ns/prov#",
    "schema": "https://schema.org/",
    "rssynd": "http://web.resource.org/rss/1.0/modules/syndication/",
    "freq": "http://publications.europa.eu/resource/authority/frequency/",
    "gndo": "https://d-nb.info/standards/elementset/gnd#",
    "wdt": "http://www.wikidata.org/prop/direct/",
}
_ALIASES = {"dct": "dcterms"}


def term(name: str) -> str:
    """Expand a prefixed name. Raises KeyError for an unknown prefix."""
    prefix, _, local = name.partition(":")
    return NAMESPACES[_ALIASES.get(prefix, prefix)] + local


TYPE = term("rdf:type")
SEE_ALSO = term("rdfs:seeAlso")
LABEL = term("rdfs:label")
HITS = term("rdf:value")
DESCRIPTION = term("dcterms:description")
STATEMENT = term("rdf:Statement")
REIFYING = SUBJECT, PREDICATE, OBJECT = term("rdf:subject"), term("rdf:predicate"), term("rdf:object")


def both_schemes(iri: str) -> list[str]:
    """The IRI, and its twin with http if its vocabulary is in wide use with either scheme."""
    has_twin = iri.startswith((NAMESPACES["schema"], NAMESPACES["gndo"]))
    return [iri, "http" + iri.removeprefix("https")] if has_twin else [iri]


def short_name(iri: str) -> str:
    """Return the IRI with one of our prefixes if one fits, for messages."""
    for prefix, namespace in NAMESPACES.items():
        for form in both_schemes(namespace):
            if iri.startswith(form):
                return f"{prefix}:{iri[len(form) :]}"
    return iri
