"""What Blazegraph, Wikimedia, QLever and gateways do, by their sources and documents."""

import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from servers import JSON, forward, results
from support import GND, HEADER, A, B, T, as_file, extracted, link_lines, refused_register, register

import beacon2rdf
from beacon2rdf import AccessError
from beacon2rdf.origins.records.tables import json_results

QUERY = "SELECT * { ?s ?p ?o }"
TRACE = f"""SPARQL-QUERY: queryStr=# "{"a long, long query " * 30}
{QUERY}
java.util.concurrent.ExecutionException: java.util.concurrent.TimeoutException
\tat java.util.concurrent.FutureTask.get(FutureTask.java:205)
"""


@pytest.fixture
def waits(monkeypatch):
    seconds = []
    monkeypatch.setattr("beacon2rdf.io.http.time.sleep", seconds.append)
    return seconds


def failure(url):
    with pytest.raises(AccessError) as caught:
        beacon2rdf.query(QUERY, endpoint=url)
    return caught.value.message


def test_the_cause_is_shown_and_not_the_repeated_query(scripted):
    scripted.answers.append((500, {}, TRACE.encode()))
    assert failure(scripted.url) == "HTTP 500 Internal Server Error: java.util.concurrent.TimeoutException"


@pytest.mark.parametrize("last_row", ["", f"{B},{T}2,Sch", f'{B},{T}2,"Schiller, F', "1186"])
def test_a_saved_answer_that_timed_out_is_cut_off(last_row):
    error = refused_register(f"gnd,url,name\n{A},{T}1,Goethe\n{last_row}{TRACE}")
    assert (error.code, error.line, "TimeoutException" in error.message) == ("cut-off", 3, True)


def test_a_cell_may_quote_a_logged_query():
    assert register(f"gnd,url,name\n{A},{T}1,SPARQL-QUERY: queryStr=ASK\n")[0] == [f"{A} 1 SPARQL-QUERY: queryStr=ASK"]


def test_a_refused_user_agent_is_cured_by_a_contact(scripted):
    scripted.answers.append((403, {}, b"Please set a user-agent and respect our robot policy"))
    message = failure(scripted.url)
    assert "BEACON2RDF_CONTACT" in message and "log in" not in message


@pytest.mark.parametrize(
    ("answer", "wait"),
    [((429, {}, b""), 60), ((502, {}, b""), 0.5), ((504, {}, b"<html><h1>504 Gateway Time-out</h1></html>"), 0.5)],
)
def test_a_read_is_tried_again(scripted, waits, answer, wait):
    scripted.answers += [answer, (200, JSON, results(2))]
    assert (len(list(beacon2rdf.query(QUERY, endpoint=scripted.url))), waits) == (2, [wait])


def test_a_gateway_that_reports_a_time_out_or_fails_a_write_is_not_asked_again(scripted, waits):
    scripted.answers += [(504, {}, b"upstream request timeout"), (502, {}, b"")]
    assert "gave up" in failure(scripted.url)
    with pytest.raises(AccessError, match="HTTP 502"):
        beacon2rdf.load(as_file(HEADER + "a\n"), update_endpoint=scripted.url)
    assert (len(scripted.requests), waits) == (2, [])


def test_qlever_gets_no_form_at_a_url_with_parameters(scripted, oxigraph):
    def qlever(request):
        assert "access-token=secret" in request.path
        if "urlencoded" in request.headers["Content-Type"]:
            return 400, {}, b"URL-encoded POST requests must not contain query parameters in the URL."
        return forward(request, oxigraph.update if "update" in request.headers["Content-Type"] else oxigraph.query)

    scripted.answers.append(qlever)
    url = scripted.url + "/?access-token=secret"
    beacon2rdf.load(as_file(HEADER + "a|Köln\n"), update_endpoint=url, endpoint=url, graph="urn:g:qlever")
    assert link_lines(extracted(endpoint=url, graph="urn:g:qlever")[0]) == ["a|Köln"]
    with pytest.raises(AccessError, match="expected"):
        beacon2rdf.query("SELECT * { ?s }", endpoint=url)


@pytest.mark.parametrize(
    ("hosts", "is_sent"),
    [
        (None, True),
        ("a.example, 127.0.0.1", True),
        ("127.0.0.1:{port}", True),
        ("127.0.0.1:1 a.example", False),
        ("", False),
    ],
)
@pytest.mark.parametrize("secret", ["BEACON2RDF_TOKEN", "BEACON2RDF_USER"])
def test_only_listed_hosts_get_the_token_or_the_login(scripted, monkeypatch, hosts, is_sent, secret):
    monkeypatch.setenv(secret, "private")
    if hosts is not None:
        monkeypatch.setenv("BEACON2RDF_HOSTS", hosts.format(port=scripted.server_port))
    scripted.answers.append((401, {"WWW-Authenticate": "Basic"}, b""))
    assert ("BEACON2RDF_HOSTS does not list 127.0.0.1" in failure(scripted.url)) != is_sent
    assert any("Authorization" in request.headers for request in scripted.requests) == is_sent


@given(
    st.lists(st.text(st.sampled_from('}{,"\\ ]a'), max_size=12), max_size=30),
    st.integers(1, 300),
    st.booleans(),
    st.sampled_from([None, 1]),
)
def test_json_is_read_alike_wherever_it_is_cut_into_pieces(labels, size, is_head_last, indent):
    rows = [{"bindings": {"type": "literal", "value": label}} if label else {} for label in labels]
    parts = [("head", {"vars": ["bindings"]}), ("results", {"bindings": rows}), ("meta", {"list": [{}, {}]})]
    data = io.BytesIO(json.dumps(dict(parts[:: -1 if is_head_last else 1]), indent=indent).encode())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(json_results, "_PIECE_SIZE", size)
        reader = json_results.JsonResults(iter(lambda: data.read(size), b""))
        texts = [text for block in reader.blocks() for text in block.column("bindings").texts]
    assert (reader.names, texts) == (["bindings"], labels)


def test_a_large_answer_that_ends_in_a_stack_trace_names_its_cause(scripted):
    scripted.answers.append((200, JSON, results(9000)[:-90] + TRACE.encode()))
    with pytest.raises(AccessError, match=r"The answer ends: java\.util\.concurrent\.TimeoutException"):
        extracted(endpoint=scripted.url, query=QUERY, meta={"PREFIX": GND})
