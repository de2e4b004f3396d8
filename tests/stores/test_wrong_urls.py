"""What a plausible wrong URL must not cost."""

import pytest
from servers import forward
from support import HEADER, as_file, run

import beacon2rdf
from beacon2rdf import BeaconError

DUMP = HEADER + "a\n"
TRIPLES = {"Content-Type": "application/n-triples"}


def ignoring_the_graph(oxigraph, graph):
    """A front at which one graph of the real server is all there is, as a repository is at its statements."""

    def answer(request):
        request.path = "/"
        return forward(request, f"{oxigraph.graph_store}?graph={graph}")

    return answer


def test_a_url_that_ignores_the_graph_is_not_written_to_even_with_force(oxigraph, scripted):
    oxigraph.put("urn:g:repository", b"<urn:a> <urn:b> <urn:c> .")
    scripted.answers.append(ignoring_the_graph(oxigraph, "urn:g:repository"))
    with pytest.raises(BeaconError, match=r"ignores \?graph="):
        beacon2rdf.load(as_file(DUMP), graph_store=scripted.url, force=True)
    assert [request.method for request in scripted.requests] == ["GET"]


def test_in_an_empty_repository_one_dump_does_not_replace_another(oxigraph, scripted):
    scripted.answers.append(ignoring_the_graph(oxigraph, "urn:g:empty"))
    with pytest.raises(BeaconError, match="outside its graph"):
        beacon2rdf.load([as_file(DUMP), as_file(DUMP + "#NAME: b\n")], graph_store=scripted.url)
    assert [request.method for request in scripted.requests].count("PUT") == 1


def test_only_the_start_of_the_answer_is_read(scripted):
    scripted.answers.append((200, {**TRIPLES, "Content-Length": 1 << 40}, b"<urn:a> <urn:b> <urn:c> .\n" * 20_000))
    with pytest.raises(BeaconError, match=r"ignores \?graph="):
        beacon2rdf.load(as_file(DUMP), graph_store=scripted.url)


@pytest.mark.parametrize("body", [b"", b"# Empty NT\n", b"@prefix a: <urn:a> .\n"])
def test_an_empty_graph_is_as_good_as_none(scripted, body):
    scripted.answers.append((200, {"Content-Type": "text/turtle"}, body))
    assert beacon2rdf.load(as_file(DUMP), graph_store=scripted.url).links == 1


def test_a_server_that_cannot_be_asked_needs_force(scripted):
    scripted.answers.append(lambda request: (405 if request.method == "GET" else 204, {}, b""))
    with pytest.raises(BeaconError, match=r"405.*--force"):
        beacon2rdf.load(as_file(DUMP), graph_store=scripted.url)
    assert beacon2rdf.load(as_file(DUMP), graph_store=scripted.url, force=True).links == 1


@pytest.mark.parametrize("ending", ["statements", "statements/", "statements?infer=false"])
def test_the_statements_url_is_refused_outright(scripted, ending):
    done = run("load", "-", "--force", "--graph-store", f"{scripted.url}/repositories/x/{ending}", stdin=DUMP.encode())
    assert (done.returncode, scripted.requests) == (1, [])
    assert f"--graph-store {scripted.url}/repositories/x/rdf-graphs/service" in done.err


def test_a_write_is_not_redirected_to_a_url_without_its_graph(scripted):
    scripted.answers += [(404, {}, b""), (307, {"Location": "/store"}, b""), (204, {}, b"")]
    with pytest.raises(BeaconError, match="without its graph"):
        beacon2rdf.load(as_file(DUMP), graph_store=scripted.url)
    assert len(scripted.requests) == 2


@pytest.mark.parametrize(
    ("way", "url"),
    [
        ("graph_store", "query"),
        ("graph_store", "update"),
        ("update_endpoint", "query"),
        ("update_endpoint", "graph_store"),
    ],
)
def test_another_of_a_real_server_s_urls_fails_and_loses_nothing(remote, way, url):
    remote.put("urn:g:theirs", b"<urn:a> <urn:b> <urn:c> .")
    with pytest.raises(BeaconError):
        beacon2rdf.load(as_file(DUMP), graph="urn:g:ours", **{way: getattr(remote, url)})
    assert remote.select("SELECT ?s { GRAPH <urn:g:theirs> { ?s ?p ?o } }") == [{"s": "urn:a"}]


@pytest.mark.parametrize(
    ("said", "is_breakdown"), [(b"Out of memory; contact support", True), (b"Not in quads mode", False)]
)
def test_a_breakdown_while_listing_graphs_is_reported(oxigraph, scripted, said, is_breakdown):
    scripted.answers.append(
        lambda request: (500, {}, said) if b"GRAPH" in request.body else forward(request, oxigraph.query)
    )
    done = run(
        "extract", "--endpoint", scripted.url, "--query", "SELECT ?s ?o { VALUES (?s ?o) { (<urn:a> <urn:b>) } }"
    )
    assert (done.returncode == 1, said.decode() in done.err) == (is_breakdown, is_breakdown)
