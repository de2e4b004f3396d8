"""Paged and unpaged answers agree, whatever the query's shape."""

from collections import Counter
from contextlib import closing

import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st
from servers import require, virtuoso_server
from support import LABEL, extracted, link_lines

from beacon2rdf import BeaconError
from beacon2rdf.model.findings import Findings
from beacon2rdf.stores.endpoint import Endpoint
from beacon2rdf.stores.query_text import Query

# Virtuoso may sort IRIs by when it first saw them, so no other test may use these.
S, T = "http://example.org/paged/", "http://example.com/paged/"
GRAPH = "urn:g:shapes"
DATA = "".join(
    f'<{S}{"ö" * (n % 3 == 0)}{n % 23}> <urn:p:{n % 2}> <{T}{n}> .\n<{T}{n}> <urn:p:name> "{n % 5}" .\n'
    for n in range(45)
).encode()
VALUES = "VALUES ?s { " + " ".join(f"<{S}{n}>" for n in range(20)) + " }"
BODIES = [
    ("?s ?o", "{ ?s ?p ?o }", ""),
    ("*", "{ ?s ?p ?o }", ""),
    ("?s", "{ ?s ?p ?o }", ""),
    ("DISTINCT ?s", "{ ?s ?p ?o }", ""),
    ("?s ?name", "{ ?s ?p ?o OPTIONAL { ?o <urn:p:name> ?name } }", ""),
    ("?s ?o", "{ { ?s ?p ?o } UNION { ?o ?p ?s FILTER (isIRI(?s)) } }", ""),
    ("?s (COUNT(*) AS ?n)", "{ ?s ?p ?o }", "GROUP BY ?s"),
    ("?s ?p (COUNT(?o) AS ?n)", "{ ?s ?p ?o }", "GROUP BY ?s ?p HAVING (COUNT(?o) > 0)"),
    ("?s ?o", "{ { SELECT DISTINCT ?s { ?s <urn:p:1> ?x } } ?s ?p ?o }", ""),
    ("?s ?n", "{ ?s ?p ?o { SELECT ?s (COUNT(*) AS ?n) { ?s ?q ?x } GROUP BY ?s } }", ""),
]


@st.composite
def queries(draw):
    columns, pattern, grouping = draw(st.sampled_from(BODIES))
    order = draw(st.sampled_from(["", "ORDER BY ?s", "ORDER BY DESC(STR(?s))"]))
    window = draw(st.sampled_from(["", "LIMIT 19", "OFFSET 3 LIMIT 200"])) if order else ""
    values = draw(st.sampled_from(["", VALUES])) if not window else ""
    has_from = draw(st.booleans())
    text = f"SELECT {columns} {f'FROM <{GRAPH}>' * has_from} WHERE {pattern} {grouping} {order} {window} {values} # end"
    return Query(text), None if has_from else GRAPH


@pytest.fixture(scope="module")
def capped(tmp_path_factory):
    with virtuoso_server(
        require("virtuoso-t", "virtuoso-opensource-7-bin"), tmp_path_factory.mktemp("capped"), 12
    ) as store:
        yield store


@pytest.fixture(scope="module", params=["oxigraph", "virtuoso"])
def pair(request):
    """An endpoint that answers at once, and one with the same data that has to be paged."""
    whole = request.getfixturevalue(request.param)
    paged = request.getfixturevalue("capped") if request.param == "virtuoso" else whole
    for server in (whole, paged):
        server.put(GRAPH, DATA)
    page_size = 12 if paged is whole else None
    with (
        closing(Endpoint(whole.query, Findings())) as one,
        closing(Endpoint(paged.query, Findings(), page_size)) as other,
    ):
        yield one, other


@settings(max_examples=120)
@given(queries())
def test_paged_and_unpaged_answers_agree(pair, asked):
    query = asked[0]
    note(query.text)
    whole, paged = (
        [dict(zip(answer.names, row, strict=True)) for row in answer.rows]
        for answer in (side.run(*asked) for side in pair)
    )
    if query.is_ordered:
        expected = [row["s"] for row in whole]
        # Unpaged, Virtuoso may give the rows in the order of a trailing VALUES.
        if query.ends_in_values:
            expected.sort(reverse="DESC" in query.text)
        assert [row["s"] for row in paged] == expected
    # Which of the rows that tie are cut off by a slice is the server's choice.
    if query.limit is None:
        assert Counter(frozenset(row.items()) for row in paged) == Counter(frozenset(row.items()) for row in whole)


def test_a_slice_with_a_trailing_values_is_paged_or_refused(pair, request):
    query = Query(f"SELECT ?s ?o FROM <{GRAPH}> {{ ?s ?p ?o }} ORDER BY DESC(?s) ?o LIMIT 80 {VALUES}")
    if "virtuoso" in request.node.name:
        with pytest.raises(BeaconError, match="move VALUES into WHERE"):
            list(pair[1].run(query).rows)
    else:
        assert list(pair[1].run(query).rows) == list(pair[0].run(query).rows)


def test_labels_past_the_cap_reach_their_links(capped):
    links = "".join(f'<{S}{n}> <urn:p:page> <{T}p{n}> .\n<{T}p{n}> <{LABEL}> "Name {n}" .\n' for n in range(40))
    capped.put("urn:g:labelled", links.encode())
    dump, counts = extracted(endpoint=capped.query, relation="urn:p:page")
    assert (sorted(link_lines(dump)), counts) == (sorted(f"{n}|Name {n}" for n in range(40)), {})
