import json

import httpx
import pytest
from servers import JSON, forward, results
from support import EXAMPLES, S, T, converted, extracted, link_lines, numbered_dump, read_all, run

from beacon2rdf import BeaconError

P = "http://example.org/p"


# Sources repeat, and a third of them are not ASCII.
PAIRS = [(f"{S}{'öЖ' * (n % 3 == 0)}{n // 7}", f"{T}{n}") for n in range(25_000)]


def put(store, graph, pairs):
    store.put(graph, "".join(f"<{s}> <{P}> <{t}> .\n" for s, t in pairs).encode())
    return graph


def pairs_from(store, **options):
    dump, counts = extracted(endpoint=store if isinstance(store, str) else store.query, **options)
    assert counts == {}
    return sorted((link.source, link.target) for link in read_all(dump, iri=True)[0])


@pytest.fixture(scope="module")
def large(virtuoso):
    return put(virtuoso, "urn:g:large", PAIRS)


@pytest.mark.parametrize(
    "options",
    [
        {"relation": P, "graph": "urn:g:large"},
        {"graph": "urn:g:large"},
        {"query": "PREFIX e: <http://example.org/> # LIMIT 5\nSELECT * FROM <urn:g:large> { ?source e:p ?target }"},
        {"query": f"CONSTRUCT {{ ?s rdfs:seeAlso ?o }} WHERE {{ ?s <{P}> ?o }}", "graph": "urn:g:large"},
    ],
    ids=["relation", "graph", "select", "construct"],
)
def test_25000_links_come_whole_out_of_a_virtuoso_capped_at_10000(virtuoso, large, options):
    assert pairs_from(virtuoso, **options) == sorted(PAIRS)


def test_the_user_s_order_and_limit_hold_past_the_cap(virtuoso, large):
    query = f"SELECT ?s ?o FROM <{large}> {{ ?s <{P}> ?o }} ORDER BY DESC(STR(?o)) LIMIT 12000 OFFSET 5"
    assert pairs_from(virtuoso, query=query) == sorted(sorted(PAIRS, key=lambda pair: pair[1], reverse=True)[5:12005])
    assert len(pairs_from(virtuoso, query=f"SELECT ?s ?o FROM <{large}> {{ ?s <{P}> ?o }} LIMIT 10000")) == 10_000


@pytest.mark.parametrize("page_size", [1, 7, 50, 51])
def test_any_page_size_gives_the_whole_result(remote, page_size):
    graph = put(remote, "urn:g:small", PAIRS[:50])
    assert pairs_from(remote, relation=P, graph=graph, page_size=page_size) == sorted(PAIRS[:50])
    query = f"SELECT ?s ?o FROM <{graph}> {{ ?s <{P}> ?o }} LIMIT 20"
    assert len(pairs_from(remote, query=query, page_size=page_size)) == 20
    assert pairs_from(remote, query=f"CONSTRUCT WHERE {{ ?s <{P}> ?o }}", graph=graph, page_size=page_size) == sorted(
        PAIRS[:50]
    )


def test_a_loaded_dump_comes_back_with_its_description(remote):
    data = (EXAMPLES / "hits.txt").read_text()
    remote.put("urn:g:described", converted(data))
    for options in ({}, {"relation": "rdfs:seeAlso"}):
        assert (
            extracted(endpoint=remote.query, graph="urn:g:described", **options)[0]
            == converted(data, "beacon").decode()
        )


def test_blank_nodes_are_counted(remote):
    remote.put("urn:g:blank", f"_:a <{P}> <{T}a> .\n<{S}b> <{P}> <{T}b> .\n".encode())
    dump, counts = extracted(endpoint=remote.query, graph="urn:g:blank", page_size=2)
    assert (link_lines(dump), counts) == (["b"], {"no-source": 1})


def test_a_silent_cap_earns_a_warning_and_paging_gets_past_it(oxigraph, scripted):
    def capped(request):
        answer = json.loads(forward(request, oxigraph.query)[2])
        del answer["results"]["bindings"][1000:]
        return 200, JSON, json.dumps(answer).encode()

    scripted.answers.append(capped)
    options = {"relation": P, "graph": put(oxigraph, "urn:g:capped", PAIRS[:2500])}
    dump, counts = extracted(endpoint=scripted.url, **options)
    assert (len(link_lines(dump)), counts) == (2500, {"maybe-capped": 1})
    assert pairs_from(scripted.url, page_size=1200, **options) == sorted(PAIRS[:2500])


def test_data_that_moves_between_pages_is_a_failure(oxigraph, scripted):
    def moving(request):
        put(
            oxigraph, "urn:g:moving", [(source + f"/{len(scripted.requests)}", target) for source, target in PAIRS[:30]]
        )
        return forward(request, oxigraph.query)

    scripted.answers.append(moving)
    with pytest.raises(BeaconError, match="changed between two pages"):
        extracted(endpoint=scripted.url, relation=P, graph=put(oxigraph, "urn:g:moving", PAIRS[:30]), page_size=10)


FAULTS = {
    "cut-off JSON": (
        (200, JSON, results(9)[:-90] + b"\njava.util.concurrent.TimeoutException\n\tat x"),
        "TimeoutException",
    ),
    "partial result": (
        (200, {**JSON, "X-SQL-State": "S1TAT", "X-SQL-Message": "RC...: incomplete"}, results(9)),
        "RC...: incomplete",
    ),
    "HTML page": ((200, {}, b"<html><title>Maintenance</title></html>"), "Maintenance"),
    "short body": ((200, {**JSON, "Content-Length": 99999}, results(9)), "connection ended"),
    "no answer": (None, "connection failed"),
    "server error": ((500, {}, b"Out of \x1b[2Jmemory"), "HTTP 500"),
    "busy for good": ((503, {"Retry-After": "0"}, b""), "stays busy"),
    "busy for a day": ((429, {"Retry-After": "86400"}, b""), "stays busy"),
    "redirect loop": ((307, {"Location": "/again"}, b""), "redirects"),
}


@pytest.mark.parametrize(("answer", "cause"), FAULTS.values(), ids=FAULTS)
def test_a_fault_is_a_failure_and_the_old_dump_stays(scripted, tmp_path, answer, cause):
    scripted.answers.append(answer)
    (tmp_path / "b.txt").write_text(numbered_dump(2))
    done = run("extract", "--endpoint", scripted.url, "--query", "SELECT * { ?s ?p ?o }", "-o", tmp_path / "b.txt")
    assert (done.returncode, cause in done.err, "\x1b" in done.err) == (1, True, False), done.err
    assert [path.read_text() for path in tmp_path.iterdir()] == [numbered_dump(2)]
    assert len(scripted.requests) <= 6


def test_a_real_syntax_error_shows_the_endpoint_s_words(virtuoso):
    with pytest.raises(BeaconError, match="SP030"):
        extracted(endpoint=virtuoso.query, query="SELECT * { ?s ?p }")


def test_a_trailing_values_survives_the_cap(virtuoso, large):
    query = f"SELECT ?s ?o ?p FROM <{large}> {{ ?s ?p ?o }} VALUES ?p {{ <{P}> }}"
    assert len(pairs_from(virtuoso, query=query, columns="source,target")) == 25_000


def test_a_large_result_is_paged_without_sorting(virtuoso, large, scripted):
    def through(request):
        answer = httpx.post(
            virtuoso.query,
            content=request.body,
            headers={name: request.headers[name] for name in ("Content-Type", "Accept")},
        )
        return (
            answer.status_code,
            {name: value for name, value in answer.headers.items() if name.startswith("x-")},
            answer.content,
        )

    scripted.answers.append(through)
    assert len(pairs_from(scripted.url, relation=P, graph=large, labels=False)) == 25_000
    assert not [request for request in scripted.requests if b"ORDER" in request.body]


def test_define_and_the_server_s_prefixes_work_in_a_construct(virtuoso):
    graph = put(virtuoso, "urn:g:define", PAIRS[1:3])
    query = f"DEFINE input:default-graph-uri <{graph}> BASE <http://example.org/> "
    query += "CONSTRUCT { ?s sioc:link ?o } { ?s <p> ?o FILTER (?s != gnd:1) }"
    assert "#RELATION: http://rdfs.org/sioc/ns#link" in extracted(endpoint=virtuoso.query, query=query)[0]


def test_query_shows_unnamed_columns_and_flawed_terms_as_they_are(virtuoso):
    done = run(
        "query",
        'SELECT (IRI("http://example.org/a b")) ("x") { }',
        "--endpoint",
        virtuoso.query,
        "--to",
        "csv",
    )
    assert done.out == "callret-0,callret-1\r\nhttp://example.org/a b,x\r\n"
