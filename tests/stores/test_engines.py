"""Our own queries give the same links and labels on every engine."""

from urllib.parse import parse_qsl

import httpx
import pytest
from servers import forward
from support import HEADER, LABEL, S, T, as_file, extracted, link_lines

import beacon2rdf
from beacon2rdf import AccessError

NAME = "http://xmlns.com/foaf/0.1/name"


@pytest.fixture(params=["oxigraph", "virtuoso", "jena"])
def engine(request):
    return request.getfixturevalue(request.param)


def insert(server, graphs):
    auth = httpx.DigestAuth(*server.environment.values()) if server.environment else None
    for graph, triples in graphs.items():
        update = f"INSERT DATA {{ GRAPH <{graph}> {{ {triples} }} }}"
        httpx.post(server.update, data={"update": update}, auth=auth, timeout=60).raise_for_status()


@pytest.mark.parametrize("texts_anyway", [10**6, 0], ids=["scanned", "joined by the server"])
def test_labels_reach_their_links_from_any_graph(engine, texts_anyway, monkeypatch):
    monkeypatch.setattr("beacon2rdf.stores.link_queries._TEXTS_ANYWAY", texts_anyway)
    strangers = "".join(f'<{T}engine/x{n}> <{LABEL}> "Stranger" . ' for n in range(20))
    links = "".join(f"<{S}engine/{n}> <urn:p:engine> <{T}engine/{n}> . " for n in "abc")
    insert(engine, {"urn:g:e1": f'{links} <{T}engine/a> <{LABEL}> "Köln \\"x\\""@de , <urn:x:no-text>'})
    insert(engine, {"urn:g:e2": f'{links} {strangers} <{T}engine/b> <{NAME}> "Bonn"'})
    for options in ({"relation": "urn:p:engine"}, {"meta": {"PREFIX": f"{S}engine/"}, "relation": "urn:p:engine"}):
        dump, counts = extracted(endpoint=engine.query, **options)
        assert (link_lines(dump), counts) == (['a|Köln "x"', "b|Bonn", "c"], {})


def test_a_dump_comes_back_from_jena_with_its_description(jena):
    data = HEADER + "#NAME: On Jena\n#INSTITUTION: Example Library\n#RELATION: urn:p:jena\na|One\nb|2\n"
    beacon2rdf.load(as_file(data), update_endpoint=jena.update, endpoint=jena.query)
    for options in ({}, {"page_size": 2}):
        dump, _ = extracted(endpoint=jena.query, relation="urn:p:jena", **options)
        assert (link_lines(dump), "#INSTITUTION: Example Library" in dump) == (["a|One", "b|2"], True)


def test_a_round_number_of_rows_costs_one_count(oxigraph, scripted):
    insert(oxigraph, {"urn:g:round": "".join(f"<{S}{n}> <urn:p:round> <{T}{n}> . " for n in range(100))})
    scripted.answers.append(lambda request: forward(request, oxigraph.query))
    assert len(link_lines(extracted(endpoint=scripted.url, relation="urn:p:round", labels=False)[0])) == 100
    sent = [dict(parse_qsl(request.body.decode()))["query"] for request in scripted.requests]
    assert ["COUNT" in text for text in sent if "?s <urn:p:round> ?o" in text] == [False, True]


def test_a_control_character_does_not_stop_virtuoso(virtuoso):
    virtuoso.put(
        "urn:g:control", f'<{S}c> <urn:p:control> <{T}control> .\n<{T}control> <{LABEL}> "a\\u0001b" .\n'.encode()
    )
    assert link_lines(extracted(endpoint=virtuoso.query, relation="urn:p:control")[0]) == ["c|ab"]


@pytest.mark.parametrize("target", ["urn:uuid:xyz", f"{T}a/../b"])
def test_an_iri_that_jena_refuses_or_changes_in_an_update_names_the_way_out(jena, target):
    data = f"#RELATION: urn:p:refused\n{S}a||{target}\n"
    with pytest.raises(AccessError, match=r"graph urn:g:refused is now incomplete.*--graph-store takes such a dump"):
        beacon2rdf.load(
            as_file(data), update_endpoint=jena.update, endpoint=jena.query, graph="urn:g:refused", force=True
        )
    httpx.post(jena.update, data={"update": "DROP SILENT GRAPH <urn:g:refused>"}).raise_for_status()


def test_a_prefix_alone_finds_its_predicate_or_all_rivals_beyond_the_sample(engine, monkeypatch):
    monkeypatch.setattr("beacon2rdf.stores.link_queries._FITTING_SAMPLED", 1)
    options = {"endpoint": engine.query, "meta": {"PREFIX": "http://alone.example/"}}
    insert(engine, {"urn:g:alone": "".join(f"<http://alone.example/{n}> <urn:p:alone> <{T}{n}> . " for n in "xyz")})
    assert link_lines(extracted(**options)[0]) == ["x", "y", "z"]
    insert(engine, {"urn:g:alone": f"<http://alone.example/x> <urn:p:rival> <{T}x>"})
    with pytest.raises(beacon2rdf.DumpError, match=r"urn:p:alone \(3\), urn:p:rival \(1\)"):
        extracted(**options)
