"""Graphs that were not made for us."""

import pytest
import rdflib
from pyoxigraph import NamedNode, RdfFormat, Store
from support import GND, PREFIXES, A, B, S, T, as_file, extracted, fields_of, link_lines, refused_register, register

import beacon2rdf

TURTLE = PREFIXES + "@prefix owl: <http://www.w3.org/2002/07/owl#> .\n"
ONLY_PREFIX = {"PREFIX": GND}
NAMED = (
    TURTLE
    + f"""t:1 owl:sameAs gnd:{A}, <http://viaf.org/viaf/1> ; skos:prefLabel "Köln"@de, "Cologne"@en-GB ;
    foaf:name "Colonia" . t:2 owl:sameAs gnd:{B} ; skos:prefLabel "Wien"@de, "Vienne"@fr ."""
)


@pytest.fixture(params=["file", "rdflib", "store", "oxigraph", "virtuoso"])
def origin(request, tmp_path):
    """Makes the arguments that reach some Turtle in each kind of origin."""

    def arguments(turtle):
        graph = rdflib.Graph().parse(data=turtle)
        if request.param in ("file", "rdflib"):
            return {"data": turtle if request.param == "file" else graph}
        if request.param == "store":
            Store(tmp_path).load(turtle, RdfFormat.TURTLE, to_graph=NamedNode("urn:g:register"))
            return {"data": None, "store": tmp_path}
        server = request.getfixturevalue(request.param)
        server.put("urn:g:register", graph.serialize(format="nt").encode())
        return {"data": None, "endpoint": server.query, "graph": "urn:g:register"}

    return arguments


@pytest.mark.parametrize("options", [{}, {"relation": "owl:sameAs"}, {"relation": ["owl:sameAs"], "invert": True}])
def test_prefix_selects_one_authority_in_every_origin(origin, options):
    assert register(**origin(NAMED), meta=ONLY_PREFIX, **options) == ([f"{A} 1 Köln", f"{B} 2 Wien"], {})


def test_an_absent_relation_lists_the_present_in_every_origin(origin):
    assert "owl#sameAs (3)" in refused_register(**origin(NAMED), meta={}, relation="foaf:page").message


def test_prefix_alone_is_enough_for_an_endpoint(oxigraph):
    oxigraph.put("urn:g:orcid", f'<{T}o> <urn:p:id> "0000-0002-1825-0097" .\n'.encode())
    links = register(None, endpoint=oxigraph.query, meta={"PREFIX": "https://orcid.org/"})[0]
    assert links == ["https://orcid.org/0000-0002-1825-0097 o"]


def test_a_prefix_means_what_the_endpoint_declares(virtuoso):
    virtuoso.put("urn:g:sioc", f"<{S}a> <http://rdfs.org/sioc/ns#link> <{T}a> .\n".encode())
    assert register(None, meta={}, endpoint=virtuoso.query, graph="urn:g:sioc", relation="sioc:link")[0] == [f"{S}a a"]


@pytest.mark.parametrize(("lang", "labels"), [("en", ["Cologne", "Wien"]), ("fr", ["Colonia", "Vienne"])])
def test_lang_picks_the_language_where_there_is_a_choice(lang, labels):
    assert [link.split()[2] for link in register(NAMED, meta=ONLY_PREFIX, lang=lang)[0]] == labels


def test_an_untagged_name_wins_over_the_commonest_language():
    assert register(NAMED + 't:2 skos:prefLabel "Vindobona" .', meta=ONLY_PREFIX)[0][1] == f"{B} 2 Vindobona"


def test_the_summary_says_which_label_was_taken():
    summary = beacon2rdf.write(beacon2rdf.extract(as_file(NAMED), meta=ONLY_PREFIX), as_file(""))
    assert summary.notes == (
        "source: object of owl:sameAs, target: its subject, label: skos:prefLabel@de",
        f'{GND}{A} → {T}1 "Köln"',
        "left out: 1 identifier of other authorities",
    )


def test_the_serializer_takes_the_same_options():
    dump = rdflib.Graph().parse(data=NAMED).serialize(format="beacon", meta=ONLY_PREFIX, lang="fr")
    assert link_lines(dump) == [f"{A}|Colonia|1", f"{B}|Vienne|2"]


def test_each_triple_is_turned_on_its_own():
    assert register(TURTLE + f"t:1 owl:sameAs gnd:{A} . gnd:{B} owl:sameAs t:2 .", meta=ONLY_PREFIX)[0] == [
        f"{A} 1",
        f"{B} 2",
    ]


def test_several_predicates_with_the_authority_are_listed():
    message = refused_register(NAMED + f't:1 <urn:p:gnd> "{A}" ; <urn:p:year> "1749" .', meta=ONLY_PREFIX).message
    assert ("sameAs (2), urn:p:gnd (1)" in message, "year" in message) == (True, False)


def test_classes_are_links_only_when_asked_for():
    data = TURTLE + "s:a a t:Person ."
    assert "#type (1)" in refused_register(data, meta={}).message
    assert register(data, meta={}, relation="rdf:type")[0] == [f"{S}a Person"]


def test_our_schema_prefix_matches_http_data():
    assert register(f"<{S}a> <http://schema.org/url> <{T}a> .", meta={}, relation="schema:url")[0] == [f"{S}a a"]


def test_a_relative_iri_in_a_link_is_never_taken_for_a_bare_identifier():
    assert register(TURTLE + f"<p1> owl:sameAs gnd:{A} . t:2 owl:sameAs gnd:{B} .") == ([f"{B} 2"], {"invalid-uri": 1})


def test_an_authority_that_the_graph_lacks_is_a_failure():
    error = refused_register(NAMED, meta={"PREFIX": "https://orcid.org/"}, relation="owl:sameAs")
    assert "3 identifiers of other authorities" in error.message


SSSOM = f"""# curie_map:
#   s: {S}
#   gnd: "{GND}"
# mapping_set_title: Ours
# license: https://example.org/licence
# mapping_date: 2026-01-31
subject_id\tpredicate_id\tpredicate_modifier\tobject_id
s:1\tskos:broadMatch\t\tgnd:{A}
s:2\tskos:exactMatch\tNot\tgnd:{B}
s:3\tskos:exactMatch\t\tsssom:NoTermFound
x:4\tskos:exactMatch\t\tgnd:{B}
"""


def test_sssom_gives_its_mappings_and_its_meta_fields():
    dump, counts = extracted(SSSOM, meta=ONLY_PREFIX)
    fields = [fields_of(dump)[name].rpartition("#")[2] for name in ("NAME", "LICENSE", "TIMESTAMP", "RELATION")]
    assert (link_lines(dump), counts) == ([f"{A}||1"], {"invalid-uri": 1})
    assert fields == ["Ours", "https://example.org/licence", "2026-01-31", "narrowMatch"]


def test_sssom_may_keep_its_header_beside_it(tmp_path):
    header, _, table = SSSOM.partition("subject_id")
    (tmp_path / "a.sssom.yml").write_text(header.replace("# ", ""))
    (tmp_path / "a.sssom.tsv").write_text("subject_id" + table)
    assert register(tmp_path / "a.sssom.tsv", meta=ONLY_PREFIX)[0] == [f"{A} {S}1"]
