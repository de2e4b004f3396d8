import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import dumps
from support import (
    EXAMPLE_DUMPS,
    EXAMPLES,
    HEADER,
    converted,
    extracted,
    link_lines,
    outcome,
    round_trip_faults,
    triples,
)

from beacon2rdf.io.rdf_formats import RDF_FORMATS


@settings(max_examples=400)
@given(dumps())
def test_a_dump_comes_back_from_rdf_as_it_went(data):
    assume(not isinstance(outcome(data), str))
    assert round_trip_faults(data)[1] == []


@settings(max_examples=200)
@given(dumps(), st.sampled_from(["beacon", "beacon-xml"]))
def test_rewriting_a_dump_keeps_its_links(data, syntax):
    assume(not isinstance(outcome(data), str))
    assert triples(converted(converted(data, syntax), only="links")) == triples(converted(data, only="links"))


@pytest.mark.parametrize("syntax", RDF_FORMATS)
def test_every_syntax_is_recognised_by_content_and_gives_the_dump_back(syntax):
    data = (EXAMPLES / "letters.txt").read_text()
    assert extracted(converted(data, syntax))[0] == converted(data, "beacon").decode()


@pytest.mark.parametrize("dump", EXAMPLE_DUMPS, ids=lambda path: path.name)
def test_the_examples_go_round(dump):
    assert round_trip_faults(dump.read_bytes())[1] == []


def test_several_predicates_of_one_linkset_become_a_pattern():
    data = (
        HEADER + "#RELATION: http://www.w3.org/2004/02/skos/core#{+ID}\n#MESSAGE: Match\na|exactMatch|x\nb|broadMatch\n"
    )
    dump, faults = round_trip_faults(data)
    assert (link_lines(dump.decode()), faults) == (["a|exactMatch|x", "b|broadMatch"], [])


def test_our_own_csv_comes_back():
    data = HEADER + "#RELATION: owl:sameAs\n#TIMESTAMP: 2026-01-31\na|=1+1|-x|b\nc|5\n"
    assert extracted(converted(data, "csv"), meta={"TIMESTAMP": "2026-01-31"})[0] == converted(data, "beacon").decode()


def test_a_template_survives_a_target_whose_labels_are_ambiguous():
    data = HEADER + "#DESCRIPTION: see {description}\n#ANNOTATION: dcterms:description\na\na||x|t\nb||y|t\n"
    assert round_trip_faults(data)[1] == []
