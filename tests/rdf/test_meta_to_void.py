import re

import pyshacl
import pytest
import rdflib
from rdflib import DCAT, DCTERMS, FOAF, RDF, VOID, XSD, Literal, Namespace, URIRef
from support import EXAMPLE_DUMPS, GND, HEADER, ROOT, T, converted

import beacon2rdf

VCARD, SCHEMA = Namespace("http://www.w3.org/2006/vcard/ns#"), Namespace("https://schema.org/")


FEED = "https://example.org/b.txt"


DUMP = URIRef(FEED + "#dump")


SHAPES = rdflib.Graph().parse(ROOT / "shapes/linkset.ttl")


def described(header, links="a\n", **options):
    return rdflib.Graph().parse(data=converted(f"{HEADER}#FEED: {FEED}\n{header}\n{links}", **options), format="nt")


def node(name):
    return URIRef(f"{FEED}#{name}")


def extra_fields(graph):
    nodes = graph.objects(DUMP, SCHEMA.additionalProperty)
    return {str(graph.value(field, SCHEMA.name)): str(graph.value(field, SCHEMA.value)) for field in nodes}


@pytest.mark.parametrize("dump", EXAMPLE_DUMPS, ids=lambda path: path.name)
def test_an_example_has_its_turtle_which_conforms(dump, tmp_path):
    beacon2rdf.convert(dump, tmp_path / "out.ttl")
    turtle = (tmp_path / "out.ttl").read_text()
    assert turtle == dump.with_suffix(".ttl").read_text()
    assert pyshacl.validate(rdflib.Graph().parse(data=turtle), shacl_graph=SHAPES)[0]


@pytest.mark.parametrize(
    ("predicate", "value"),
    [
        (DCTERMS.title, None),
        (VOID.entities, Literal("many")),
        (VOID.subjectsTarget, rdflib.BNode("set")),
        (DCTERMS.modified, Literal("today")),
    ],
)
def test_the_shapes_reject_a_broken_description(predicate, value):
    graph = described("")
    graph.remove((DUMP, predicate, None))
    if value is not None:
        graph.add((DUMP, predicate, value))
    assert not pyshacl.validate(graph, shacl_graph=SHAPES)[0]


def test_counts_are_of_distinct_triples():
    graph = described("", "a|x\na|y\nb|x|a\nb|x|a\n")
    assert [graph.value(DUMP, name).value for name in (VOID.entities, VOID.triples)] == [2, 4]
    assert described("", "a|x\n", labels=False).value(DUMP, VOID.triples).value == 1


def test_agents_and_contacts_are_taken_apart():
    graph = described(
        "#INSTITUTION: https://example.org/\n#CREATOR: Desk\n#CONTACT: Help <a@example.org> (b@example.org) http://example.org/c"
    )
    assert (
        graph.value(DUMP, DCTERMS.publisher)
        == graph.value(node("targetset"), DCTERMS.publisher)
        == URIRef("https://example.org/")
    )
    assert str(graph.value(URIRef("https://example.org/"), FOAF.name)) == "https://example.org/"
    assert (graph.value(node("creator"), FOAF.name), graph.value(node("contact"), VCARD.fn)) == (
        Literal("Desk"),
        Literal("Help"),
    )
    addresses = {URIRef("mailto:a@example.org"), URIRef("mailto:b@example.org")}
    assert set(graph.objects(node("contact"), VCARD.hasEmail)) == addresses
    assert not list(graph.objects(node("creator"), FOAF.mbox))
    assert graph.value(node("contact"), VCARD.hasURL) == URIRef("http://example.org/c")
    assert pyshacl.validate(graph, shacl_graph=SHAPES)[0]


def test_what_is_not_understood_is_kept_as_text():
    fields = {
        "TIMESTAMP": "03/04/2020",
        "UPDATE": "rarely",
        "HOMEPAGE": "file:///a",
        "ISIL": "DE-1",
        "DESCRIPTION": "{id}",
    }
    graph = described("\n".join(f"#{name}: {value}" for name, value in fields.items()))
    assert extra_fields(graph) == fields
    assert not {DCTERMS.modified, DCTERMS.accrualPeriodicity, FOAF.homepage, DCTERMS.license} & set(graph.predicates())


def test_dates_periods_and_licences_get_their_vocabularies():
    graph = described(
        "#TIMESTAMP: 2026-01-31\n#UPDATE: never\n#LICENSE: http://example.org/a", license="http://example.org/b"
    )
    assert graph.value(DUMP, DCTERMS.modified).datatype == XSD.date
    assert graph.value(DUMP, DCTERMS.accrualPeriodicity).endswith("/NEVER")
    assert not any("updatePeriod" in predicate for predicate in graph.predicates())
    assert list(graph.objects(DUMP, DCTERMS.license)) == [URIRef("http://example.org/b")]
    assert graph.value(node("distribution"), DCAT.mediaType).endswith("text/plain")


def test_the_regex_matches_every_uri_written():
    graph = described("", "a\nb c\nd||http://example.net/x\n", meta={"TARGET": T + "?a=({ID}).html"})
    regex = str(graph.value(node("targetset"), VOID.uriRegexPattern))
    assert [bool(re.search(regex, target)) for target in graph.objects(None, rdflib.RDFS.seeAlso)] == [True] * 3
    assert not re.search(regex, T + "other")
    assert graph.value(node("sourceset"), VOID.uriRegexPattern) is None


def test_the_uri_space_follows_canonical():
    graph = described("", "118540238\n", meta={"PREFIX": "http://d-nb.info/gnd/"}, canonical=True)
    assert str(graph.value(node("sourceset"), VOID.uriSpace)) == GND


def test_a_dump_without_a_url_gets_an_iri_that_ignores_its_folder_and_extensions(tmp_path):
    def iri(name):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(HEADER + "a\n")
        graph = rdflib.Graph().parse(tmp_path / name, format="beacon")
        assert str(tmp_path) not in graph.serialize(format="nt")
        assert not any(isinstance(term, rdflib.BNode) for term in graph.all_nodes())
        return graph.value(None, RDF.type, VOID.Linkset)

    assert iri("a.txt") == iri("folder/a.beacon.gz") != iri("b.txt")
    assert iri("a.txt").startswith("urn:uuid:")
