import re
from xml.etree import ElementTree

import pytest
import rdflib
from pyoxigraph import RdfFormat, parse
from rdflib.compare import isomorphic
from support import AWKWARD, EXAMPLE_DUMPS, EXAMPLES, GND, HEADER, T, converted, numbered_dump, triples

import beacon2rdf
from beacon2rdf import BeaconError
from beacon2rdf.io.rdf_formats import RDF_FORMATS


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
        quad.graph_name.value
        for quad in parse(converted(HEADER + "#FEED: https://example.org/b.txt\na", syntax), RDF_FORMATS[syntax])
    } == {"https://example.org/b.txt#dump"}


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


def test_rdf_xml_holds_types_that_end_in_no_name():
    data = HEADER + "#RELATION: rdf:type\n" + "".join(f"a{n}|<rdf:type-of-a-link |{n}\n" for n in range(500))
    assert triples(converted(data, "rdfxml"), RdfFormat.RDF_XML) == triples(converted(data))
    ElementTree.fromstring(converted(data, "rdfxml"))


@pytest.mark.parametrize("name", ["li", "about", "Description"])
def test_rdf_xml_refuses_its_own_names_as_predicates(name):
    with pytest.raises(BeaconError, match="keeps for its own syntax"):
        converted(HEADER + f"#RELATION: rdf:{name}\na\n", "rdfxml")
