"""Jena and rdflib for real, and fronts before the real Oxigraph that each change one thing as another server does."""

import json
import re
from urllib.parse import parse_qsl, urlencode

import httpx
import pytest
from pyoxigraph import RdfFormat, Store
from servers import JSON, forward, rdflib_server, results
from support import HEADER, S, T, as_file, extracted, link_lines, run

import beacon2rdf
from beacon2rdf import BeaconError

P = "urn:p:other"
TRIG = f"""<{S}default> <{P}> <{T}default> .
<urn:g:one> {{ <{S}one> <{P}> <{T}one> }}
<urn:g:two> {{ <{S}two> <{P}> <{T}two> . <{T}one> <http://www.w3.org/2000/01/rdf-schema#label> "One" }}"""
FUSEKI_SUCCESS = b"<html>\n<head>\n</head>\n<body>\n<h1>Success</h1>\n<p>\nUpdate succeeded\n</p>\n</body>\n</html>\n"
HTML = {"Content-Type": "text/html"}


@pytest.fixture(scope="module")
def filled(oxigraph):
    httpx.post(oxigraph.graph_store, content=TRIG, headers={"Content-Type": "application/trig"}).raise_for_status()
    return oxigraph


@pytest.fixture(scope="module")
def rdflib_endpoint(tmp_path_factory):
    path = tmp_path_factory.mktemp("rdflib") / "data.trig"
    path.write_text(TRIG)
    with rdflib_server(path) as server:
        yield server


@pytest.fixture
def front(filled, scripted):
    """Returns the URL of a front that passes each request's parameters through a function, and then each answer."""

    def start(before=lambda fields: fields, after=lambda body: body):
        def answer(request):
            fields = before(parse_qsl(request.body.decode() or request.path.partition("?")[2], keep_blank_values=True))
            real = httpx.post(
                filled.query,
                content=urlencode(fields),
                headers={"Accept": request.headers["Accept"], "Content-Type": "application/x-www-form-urlencoded"},
            )
            return real.status_code, {}, after(real.content) if real.is_success else real.content

        scripted.answers.append(answer)
        return scripted.url

    return start


@pytest.fixture(params=["jena", "rdflib", "oxigraph"])
def endpoint(request, filled):
    if request.param == "jena":
        jena, update = request.getfixturevalue("jena"), TRIG.replace("<urn:g:", "GRAPH <urn:g:")
        httpx.post(jena.update, data={"update": f"INSERT DATA {{ {update} }}"}).raise_for_status()
        return jena.query
    return filled.query if request.param == "oxigraph" else request.getfixturevalue("rdflib_endpoint").query


@pytest.mark.parametrize("page_size", [None, 2])
def test_our_queries_find_links_in_the_default_graph_and_in_named_ones(endpoint, page_size):
    assert link_lines(extracted(endpoint=endpoint, relation=P, page_size=page_size)[0]) == ["default", "one|One", "two"]


def test_our_queries_keep_to_a_given_graph(endpoint):
    assert link_lines(extracted(endpoint=endpoint, relation=P, graph="urn:g:two")[0]) == ["two"]


def test_a_query_that_finds_nothing_gets_a_hint(endpoint):
    done = run("query", "SELECT * { ?s <urn:p:absent> ?o }", "--endpoint", endpoint)
    assert (done.returncode, "--graph" in done.err, "[empty-answer]" in done.err) == (0, True, True)


def test_a_prefix_that_the_server_lacks_is_added(endpoint):
    assert "d-nb.info/gnd/1" in run("query", "SELECT (gnd:1 AS ?a) {}", "--endpoint", endpoint).out


@pytest.mark.parametrize("query", [None, f"SELECT * {{ ?s <{P}> ?o }}"])
def test_a_default_graph_in_the_url_is_respected(filled, query):
    url = filled.query + "?default-graph-uri=urn%3Ag%3Atwo"
    assert link_lines(extracted(endpoint=url, relation=P, query=query)[0]) == ["two"]


def test_graph_means_the_same_on_the_embedded_store_and_on_a_server(filled, tmp_path):
    Store(tmp_path).load(TRIG, RdfFormat.TRIG)
    arguments = ["query", f"SELECT ?g ?s {{ GRAPH ?g {{ ?s <{P}> ?o }} }}", "--graph", "urn:g:one", "--to", "csv"]
    assert (
        run(*arguments, "--store", tmp_path).out
        == run(*arguments, "--endpoint", filled.query).out
        == f"g,s\r\nurn:g:one,{S}one\r\n"
    )


def test_a_construct_gives_each_legal_triple_once(filled):
    query = f'CONSTRUCT {{ <urn:a> <urn:b> <urn:c> . ?text <urn:b> ?s }} {{ ?s <{P}> ?o BIND ("x" AS ?text) }}'
    assert run("query", query, "--endpoint", filled.query, "--to", "csv").out.split()[1:] == ["urn:a,urn:b,urn:c"]


@pytest.mark.parametrize(
    "reshape",
    [
        lambda answer: {**answer, "meta": {"result-size-total": 3}},
        lambda answer: {"metadata": {"httpRequests": 0}, **dict(reversed(answer.items()))},
    ],
    ids=["qlever", "head last"],
)
def test_further_keys_may_stand_anywhere(front, reshape):
    url = front(after=lambda body: json.dumps(reshape(json.loads(body))).encode())
    assert len(link_lines(extracted(endpoint=url, relation=P)[0])) == 3


@pytest.mark.parametrize("body", [results(2)[:-1] + b', "meta": {"a": ', b'{"head": {"vars": ["s"]}, "error": "time"}'])
def test_an_answer_that_is_cut_off_outside_its_rows_fails(scripted, body):
    scripted.answers.append((200, JSON, body))
    with pytest.raises(BeaconError, match="cut off"):
        extracted(endpoint=scripted.url, query="SELECT * {}")


def test_a_flawed_term_costs_its_row_a_finding(scripted):
    answer = json.loads(results(3))
    answer["head"]["vars"].append("label")
    rows = answer["results"]["bindings"]
    rows[0]["o"]["value"], rows[1]["label"] = T + "a b", {"type": "literal", "value": "One", "xml:lang": "en_US"}
    scripted.answers.append((200, JSON, json.dumps(answer).encode()))
    dump, counts = extracted(endpoint=scripted.url, query="SELECT * {}")
    assert (link_lines(dump), counts) == (["1|One", "2"], {"invalid-uri": 1, "bad-language-tag": 1})


def test_the_server_s_own_prefixes_are_not_overruled(front):
    url = front(
        lambda fields: [
            (name, "PREFIX schema: <http://schema.org/> " * (name == "query") + text) for name, text in fields
        ]
    )
    done = run("query", "SELECT (schema:about AS ?a) (gnd:1 AS ?b) {}", "--endpoint", url, "--to", "csv")
    assert done.out.split()[1] == "http://schema.org/about,https://d-nb.info/gnd/1"


def test_a_query_is_sent_unchanged(front, scripted):
    query = f"# ours\nPREFIX e: <urn:p:>\nselect * {{ ?s e:other ?o }} order by ?s values ?s {{ <{S}one> }}"
    assert link_lines(extracted(endpoint=front(), query=query)[0]) == ["one"]
    sent = [dict(parse_qsl(request.body.decode()))["query"] for request in scripted.requests]
    assert [text for text in sent if "?unfinished" not in text] == [query]


def test_a_cap_that_comes_before_the_slice_is_a_failure(front):
    def capping(fields):
        numbers = f"VALUES ?n {{ {' '.join(map(str, range(120 if 'COUNT' in fields[0][1] else 100)))} }}"
        return [(name, text.replace("?n a ?n", numbers)) for name, text in fields]

    assert "counts 120 rows" in run("query", "SELECT ?n { ?n a ?n }", "--endpoint", front(capping)).err


def test_a_server_that_allows_only_get_is_asked_so(filled, scripted):
    scripted.answers.append(
        lambda request: forward(request, filled.query) if request.method == "GET" else (405, {}, b"")
    )
    assert len(link_lines(extracted(endpoint=scripted.url, relation=P)[0])) == 3
    assert [request.method for request in scripted.requests].count("POST") == 1


@pytest.mark.parametrize(
    "answer",
    [
        (503, {}, b"Query timed out"),
        (429, JSON, json.dumps({"query": "x" * 999, "exception": "Operation timed out"}).encode()),
    ],
    ids=["fuseki", "qlever"],
)
def test_a_query_that_timed_out_is_not_sent_again(scripted, answer):
    scripted.answers.append(answer)
    with pytest.raises(BeaconError, match="timed out"):
        extracted(endpoint=scripted.url, query="SELECT * {}")
    assert len(scripted.requests) == 1


def test_a_dump_without_feed_loads_by_update_into_fuseki(oxigraph, scripted):
    def fuseki(request):
        if re.search(r"<urn:uuid:[^>]*#", dict(parse_qsl(request.body.decode()))["update"]):
            return 400, {}, b"Bad IRI"
        assert forward(request, oxigraph.update)[0] == 204
        return 200, HTML, FUSEKI_SUCCESS

    scripted.answers.append(fuseki)
    data = HEADER + "#CREATOR: Desk\n#CONTACT: a@example.org\n#ISIL: 1\n#RELATION: urn:p:fuseki\na\n"
    assert beacon2rdf.load(as_file(data), update_endpoint=scripted.url, endpoint=oxigraph.query).links == 1


@pytest.mark.parametrize("way", ["graph_store", "update_endpoint"])
@pytest.mark.parametrize(
    "answers",
    [
        [(302, {"Location": "/sso"}, b""), (200, HTML, FUSEKI_SUCCESS)],
        [(303, {"Location": "/sso"}, b""), (200, {}, b"")],
        [(307, {"Location": "/sso"}, b""), (200, HTML, b"<p>Choose your institution</p>")],
        [(200, {}, b"<html><title>Welcome to our SPARQL service</title></html>")],
    ],
    ids=["302", "303", "307", "page"],
)
def test_a_write_that_ends_on_a_page_is_no_success(scripted, way, answers):
    if way == "graph_store":
        scripted.answers.append((404, {}, b""))
    scripted.answers += answers
    with pytest.raises(BeaconError, match="page"):
        beacon2rdf.load(as_file(HEADER + "a\n"), **{way: scripted.url})
