import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import S, T, run

from beacon2rdf import DumpError
from beacon2rdf.io.nesting_guard import MAX_DEPTH, shallow_json, shallow_turtle

N = 200_000
TERMS = "<<( <a:s> <a:p> " * N + "<a:o>" + " )>>" * N
RDF = '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:a="urn:a:">'
DEEP = {
    "a.jsonld": '{"@id": "a:s", "a:p":' * N + "1" + "}" * N,
    "a.json": '[{"gnd":' + "[" * N + "]" * N + "}]",
    "a.ttl": f"<a:s> <a:p> {TERMS} .",
    "a.nt": f"<a:s> <a:p> {TERMS} .",
    "a.rdf": RDF + "<rdf:Description><a:p>" * N + "</a:p></rdf:Description>" * N + "</rdf:RDF>",
    "a.tsv": f"?s\t?o\n<a:s>\t{TERMS}\n",
    "a.srj": '{"head": {"vars": ["s"]}, "results": {"bindings": [{"s": ' + '{"type": "triple", "value": ' * N,
    "a.srx": "<sparql><head/><results><result>" + "<triple>" * N,
}


@pytest.mark.parametrize("name", DEEP)
def test_deep_data_is_refused(tmp_path, name):
    (tmp_path / name).write_text(DEEP[name])
    done = run("extract", tmp_path / name)
    assert (done.returncode, "levels deep" in done.err) == (1, True)


def test_deep_tei_is_refused():
    assert run("extract", "-", stdin=b"<TEI>" + b"<div>" * N + b"</div>" * N + b"</TEI>").returncode == 1


@pytest.mark.parametrize(
    "pattern",
    [
        "{" * N + "}" * N,
        f"FILTER ({'STR(' * 1000}1{')' * 1000})",
        f"?s ?p {TERMS}",
        f"FILTER (1{'+1' * N})",
        "{} UNION " * N + "{}",
    ],
    ids=["groups", "calls", "terms", "sums", "unions"],
)
def test_a_query_that_would_fill_the_stack_is_refused(tmp_path, pattern):
    (tmp_path / "q.rq").write_text(f"SELECT * {{ {pattern} }}")
    done = run("extract", "-", "--query", tmp_path / "q.rq", stdin=b"<a:s> <a:p> <a:o> .")
    assert (done.returncode, "[too-large]" in done.err) == (1, True)


def test_long_lists_in_a_query_are_no_depth(tmp_path):
    names = [f"gnd:{number}-1" for number in range(10_000)]
    (tmp_path / "q.rq").write_text(
        f"SELECT ?s ?o {{ ?s ?p ?o FILTER (?s NOT IN ({','.join(names)})) VALUES ?o {{ <{T}b> {' '.join(names)} }} }}"
    )
    assert run("extract", "-", "--query", tmp_path / "q.rq", stdin=f"<{S}a> <a:p> <{T}b> .".encode()).returncode == 0


def passes(guard, text, size):
    data = text.encode()
    try:
        return b"".join(guard((data[start : start + size] for start in range(0, len(data), size)), "")) == data
    except DumpError:
        return False


depths = st.sampled_from([1, MAX_DEPTH, MAX_DEPTH + 1])


@given(st.text('[]{}"\\a', max_size=5), depths, st.integers(1, 9))
def test_json_is_measured_exactly_however_it_is_cut(key, depth, size):
    text = f"{{{json.dumps(key)}: " * depth + "1" + "}" * depth
    assert passes(shallow_json, text * 2, size) == (depth <= MAX_DEPTH)


@given(st.sampled_from([" <a:s#'(> a ", 'a:s\\) #")>>\n <a:p>', "[]<a:p>"]), depths, st.integers(1, 9))
def test_turtle_is_measured_exactly_however_it_is_cut(between, depth, size):
    text = '<a:s> <a:p> "<<( x", ' + f"<<({between}" * depth + "1" + ")>>" * depth + " .\n"
    assert passes(shallow_turtle, text * 2, size) == (depth <= MAX_DEPTH)
