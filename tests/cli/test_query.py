import json

import pytest
from support import SEE_ALSO, S, T, as_file, converted, run

import beacon2rdf

QUERIED = "https://example.org/query.txt#dump"


@pytest.fixture(params=["embedded", "oxigraph", "virtuoso"])
def loaded(request, tmp_path):
    """The arguments that reach a store with one small dump."""
    data = f"#PREFIX: {S}query/\n#TARGET: {T}query/\n#FEED: https://example.org/query.txt\na|=Ada\n"
    if request.param == "embedded":
        beacon2rdf.load(as_file(data), store=tmp_path)
        return ["--store", tmp_path]
    server = request.getfixturevalue(request.param)
    server.put(QUERIED, converted(data))
    return ["--endpoint", server.query]


def test_query_runs_over_all_graphs_with_the_usual_prefixes(loaded):
    query = f"SELECT ?page ?label {{ <{S}query/a> rdfs:seeAlso ?page . ?page rdfs:label ?label }}"
    assert [line.split() for line in run("query", query, *loaded).out.splitlines()][::2] == [
        ["page", "label"],
        [f"{T}query/a", "=Ada"],
    ]
    assert run("query", query, *loaded, "--to", "csv").out == f"page,label\r\n{T}query/a,'=Ada\r\n"
    assert json.loads(run("query", query, *loaded, "--to", "json").out)["results"]["bindings"] == [
        {"page": {"type": "uri", "value": f"{T}query/a"}, "label": {"type": "literal", "value": "=Ada"}}
    ]


def test_query_answers_ask(loaded):
    assert run("query", f"ASK {{ <{S}query/a> ?p ?o }}", *loaded).out == "true\n"


def test_query_answers_describe(loaded):
    assert SEE_ALSO in run("query", f"DESCRIBE <{S}query/a> FROM <{QUERIED}>", *loaded).out


def test_query_refuses_bad_syntax_and_updates(loaded):
    assert run("query", "SELECT * { ?s ?p }", *loaded).returncode == 1
    assert run("query", "DELETE WHERE { ?s ?p ?o }", *loaded).returncode == 2
