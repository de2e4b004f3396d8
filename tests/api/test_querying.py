import pytest
from support import GND, PERSONS, A

import beacon2rdf


@pytest.fixture(params=["store", "endpoint"])
def place(request, tmp_path):
    graph = "urn:x:querying"
    if request.param == "store":
        beacon2rdf.load(PERSONS, store=tmp_path / "store", graph=graph)
        return {"store": tmp_path / "store", "graph": graph}
    server = request.getfixturevalue("oxigraph")
    beacon2rdf.load(PERSONS, graph_store=server.graph_store, graph=graph)
    return {"endpoint": server.query, "graph": graph}


def test_a_select_iterates_over_its_rows_any_number_of_times(place):
    result = beacon2rdf.query("SELECT ?s ?none { ?s rdfs:seeAlso ?o } ORDER BY ?s LIMIT 1", **place)
    assert (result.names, bool(result)) == (["s", "none"], True)
    assert list(result) == list(result) == [{"s": GND + A, "none": None}]


def test_an_ask_is_true_or_false_and_a_construct_has_triples(place):
    yes, no = (beacon2rdf.query(f"ASK {{ gnd:{number} ?p ?o }}", **place) for number in (A, "1"))
    assert (bool(yes), bool(no)) == (True, False)
    rows = beacon2rdf.query(f"CONSTRUCT WHERE {{ gnd:{A} ?p ?o }}", **place)
    assert [row["subject"] for row in rows] == [GND + A]


def test_one_place_is_needed():
    with pytest.raises(beacon2rdf.OptionError, match="either --store or --endpoint"):
        beacon2rdf.query("ASK {}")
