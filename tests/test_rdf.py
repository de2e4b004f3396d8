"""The mapping and the syntaxes."""

import csv
import re

import pyshacl
import pytest
import rdflib
from lxml import etree
from pyoxigraph import RdfFormat, parse
from rdflib import DCAT, DCTERMS, FOAF, RDF, VOID, XSD, Literal, Namespace, URIRef
from rdflib.compare import isomorphic
from support import EXAMPLE_DUMPS, EXAMPLES, GND, HEADER, ROOT, S, T, converted, numbered_dump, triples

import beacon2rdf
from beacon2rdf.io.rdf_formats import RDF_FORMATS

VCARD, SCHEMA = Namespace("http://www.w3.org/2006/vcard/ns#"), Namespace("https://schema.org/")
FEED = "https://example.org/b.txt"
DUMP = URIRef(FEED + "#dump")
SHAPES = rdflib.Graph().parse(ROOT / "shapes/linkset.ttl")
AWKWARD = HEADER + '#NAME: "x" \\ <&>\n-a.|"q" \\u0022 ]]>\na.b|7\nKöln||descr|x y\n1:2|𝔘😀\nc\n'


def described(header, links="a\n", **options):
    return rdflib.Graph().parse(data=converted(f"{HEADER}#FEED: {FEED}\n{header}\n{links}", **options), format="nt")


def node(name):
    return URIRef(f"{FEED}#{name}")


def extra_fields(graph):
    nodes = graph.objects(DUMP, SCHEMA.additionalProperty)
    return {str(graph.value(field, SCHEMA.name)): str(graph.value(field, SCHEMA.value)) for field in nodes}


@pytest.mark.parametrize("syntax", RDF_FORMATS)
@pytest.mark.parametrize("data", [AWKWARD, *(path.read_text() for path in EXAMPLE_DUMPS)], ids=range(6))
def test_every_syntax_is_the_same_graph_in_both_parsers(syntax, data):
    expected, written = converted(data, lang="de"), converted(data, syntax, lang="de")
    assert triples(written, RDF_FORMATS[syntax]) == triples(expected)
    dataset, graph = rdflib.Dataset(), rdflib.Graph()
    dataset.parse(data=written, format={"nq": "nquads", "jsonld": "json-ld", "rdfxml": "xml"}.get(syntax, syntax))
    for *triple, _ in dataset.quads():
        graph.add(tuple(triple))
    assert isomorphic(graph, rdflib.Graph().parse(data=expected, format="nt"))


@pytest.mark.parametrize("syntax", ["nq", "trig"])
def test_the_graph_is_named_after_the_dump(syntax):
    assert {
        quad.graph_name.value for quad in parse(converted(HEADER + f"#FEED: {FEED}\na", syntax), RDF_FORMATS[syntax])
    } == {str(DUMP)}


@pytest.mark.parametrize("dump", EXAMPLE_DUMPS, ids=lambda path: path.name)
def test_an_example_has_its_turtle_which_conforms(dump, tmp_path):
    beacon2rdf.convert(dump, tmp_path / "out.ttl")
    turtle = (tmp_path / "out.ttl").read_text()
    assert turtle == dump.with_suffix(".ttl").read_text()
    assert pyshacl.validate(rdflib.Graph().parse(data=turtle), shacl_graph=SHAPES)[0]


@pytest.mark.parametrize("options", [{}, {"only": "links"}, {"only": "metadata"}, {"labels": False}])
def test_turtle_declares_the_prefixes_that_it_uses_and_no_others(options):
    head, _, body = converted((EXAMPLES / "hits.txt").read_text(), "ttl", **options).decode().partition("\n\n")
    assert set(re.findall(r"@prefix (\w+):", head)) == set(re.findall(r"(?:^|[ ^])([a-z]+):\w", body, re.MULTILINE))


def test_turtle_abbreviates_where_that_is_legal():
    turtle = converted(f"#PREFIX: {GND}\n#TARGET: {T}\n118540238\n-1\n", "ttl", only="links").decode()
    assert turtle.endswith(f"gnd:118540238 rdfs:seeAlso <{T}118540238> .\n<{GND}-1> rdfs:seeAlso <{T}-1> .\n")


def test_a_predicate_first_used_after_the_sample_is_still_right():
    data = numbered_dump(1500) + "late|3\n"
    assert triples(converted(data, "ttl"), RdfFormat.TURTLE) == triples(converted(data))


def test_rdfxml_refuses_a_predicate_that_it_cannot_hold():
    with pytest.raises(beacon2rdf.DumpError, match="use another syntax"):
        converted(HEADER + "#RELATION: http://example.org/1\na", "rdfxml")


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


def test_the_xml_schema():
    schema = etree.RelaxNG(etree.parse(ROOT / "shapes/beacon.rng"))
    assert schema.validate(etree.parse(EXAMPLES / "portraits.xml"))
    assert schema.validate(etree.fromstring(converted(AWKWARD, "beacon-xml")))
    assert schema.validate(etree.fromstring('<beacon xmlns="http://purl.org/net/example"><link id="a"/></beacon>'))
    for wrong in (
        "><link/>",
        '><link id="a"/>',
        ' update="rarely">',
        ' timestamp="soon">',
        '><link source="a">x</link>',
    ):
        assert not schema.validate(etree.fromstring(f'<beacon xmlns="http://purl.org/net/beacon"{wrong}</beacon>'))


def test_counts_are_of_distinct_triples():
    graph = described("", "a|x\na|y\nb|x|a\nb|x|a\n")
    assert [graph.value(DUMP, name).value for name in (VOID.entities, VOID.triples)] == [2, 4]
    assert described("", "a|x\n", labels=False).value(DUMP, VOID.triples).value == 1


def test_agents_and_contacts():
    graph = described(
        "#INSTITUTION: https://example.org/\n#CREATOR: Desk\n#CONTACT: Help <a@example.org> (b@example.org) http://example.org/c"
    )
    assert (
        graph.value(DUMP, DCTERMS.publisher)
        == graph.value(node("targetset"), DCTERMS.publisher)
        == URIRef("https://example.org/")
    )
    assert (URIRef("https://example.org/"), RDF.type, None) not in graph
    assert (graph.value(node("creator"), FOAF.name), graph.value(node("contact"), VCARD.fn)) == (
        Literal("Desk"),
        Literal("Help"),
    )
    addresses = {URIRef("mailto:a@example.org"), URIRef("mailto:b@example.org")}
    assert (
        set(graph.objects(node("contact"), VCARD.hasEmail))
        == set(graph.objects(node("creator"), FOAF.mbox))
        == addresses
    )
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


def test_dates_periods_and_licences():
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


def test_the_plugins_need_no_import():
    graph = rdflib.Graph().parse(data=HEADER + "a|Ada\n", format="beacon", only="links")
    assert (URIRef(T + "a"), rdflib.RDFS.label, Literal("Ada")) in graph
    assert graph.serialize(format="beacon").endswith("\n\na|Ada\n")


def test_a_refused_dump_leaves_the_rdflib_graph_as_it_was():
    graph = rdflib.Graph()
    with pytest.raises(beacon2rdf.DumpError):
        graph.parse(data=numbered_dump(2000) + "#PREFIX: http://example.net/\n", format="beacon")
    assert len(graph) == 0


def test_csv_cells_are_no_formulas():
    rows = list(csv.reader(converted(HEADER + 'a|=1+1|@x|b\nc|-"2", 3\nd|5\n', "csv").decode().splitlines()))
    assert rows[0] == ["source", "relation", "target", "label", "hits", "description"]
    assert [row[3:] for row in rows[1:]] == [["'=1+1", "", "'@x"], ['\'-"2", 3', "", ""], ["", "5", ""]]
    assert rows[1][0] == S + "a"


@pytest.mark.parametrize(
    "options", [{"lang": 'de" .'}, {"dump_iri": "a b"}, {"license": "CC0"}, {"to": "pdf"}, {"colour": 1}]
)
def test_a_bad_option_is_refused(options):
    with pytest.raises(beacon2rdf.OptionError):
        converted(HEADER, **options)
