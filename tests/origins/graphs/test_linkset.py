import pytest
import rdflib
from support import (
    GND,
    PREFIXES,
    SEE_ALSO,
    S,
    T,
    extracted,
    fields_of,
    link_lines,
)

import beacon2rdf
from beacon2rdf import DumpError


def test_a_graph_becomes_a_dump_with_patterns_and_a_message(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    data = (
        PREFIXES
        + f"gnd:118607626 foaf:page <{T}gnd_118607626.html> ."
        + f"gnd:118540238 foaf:page <{T}gnd_118540238.html> ."
    )
    data += f'<{T}gnd_118607626.html> rdfs:label "Entry"@en . <{T}gnd_118540238.html> rdfs:label "Entry" .'
    assert extracted(data)[0] == (
        f"#FORMAT: BEACON\n#PREFIX: {GND}\n#TARGET: {T}gnd_{{ID}}.html\n#RELATION: http://xmlns.com/foaf/0.1/page\n"
        "#LINK: http://xmlns.com/foaf/0.1/page\n#MESSAGE: Entry\n#TIMESTAMP: 1970-01-02T00:00:00Z\n\n"
        "118540238\n118607626\n"
    )


def test_a_choice_of_predicates_is_listed():
    data = PREFIXES + "s:a skos:exactMatch t:a, t:b ; foaf:page t:c ."
    with pytest.raises(DumpError, match=r"exactMatch \(2\), .*page \(1\)"):
        extracted(data)
    assert link_lines(extracted(data, relation="foaf:page")[0]) == ["a||c"]


def test_blank_nodes_and_ambiguous_labels_are_counted():
    dump, counts = extracted(
        PREFIXES
        + "[] foaf:page t:x . s:a foaf:page t:x, t:y . s:b foaf:page t:x ."
        + 't:x rdfs:label "1st", "2nd" . t:y rdfs:label "P", "Q" .'
    )
    assert (link_lines(dump), counts) == (["a||x", "a|P|y", "a|Q|y", "b||x"], {"no-source": 1, "ambiguous-label": 1})


def test_anyone_s_description_is_read_and_is_no_link():
    description = """[] a dcat:Dataset ; dcterms:title "Theirs"@en ; dcterms:creator [ foaf:name "Desk" ] ;
        dcterms:publisher s:library ; dcat:distribution [ dcat:downloadURL <https://example.org/b.txt> ] ;
        dcterms:accrualPeriodicity <http://purl.org/cld/freq/daily> ; dcterms:modified "2026-01-31" .
        s:library a foaf:Agent ; foaf:name "Library" . s:a dcterms:creator t:a ."""
    dump = extracted(rdflib.Graph().parse(data=PREFIXES + description))[0]
    expected = {
        "NAME": "Theirs",
        "CREATOR": "Desk",
        "INSTITUTION": f"Library <{S}library>",
        "FEED": "https://example.org/b.txt",
        "UPDATE": "daily",
    }
    assert (link_lines(dump), expected.items() <= fields_of(dump).items()) == (["a"], True)


BOOKS = (
    PREFIXES
    + "s:b1 dcterms:creator gnd:118540238, gnd:118607626 . s:b2 dcterms:creator gnd:118540238 ."
    + 's:b1 rdfs:label "Xenien" .'
)


def test_invert_does_not_claim_that_a_book_made_its_author():
    dump = extracted(BOOKS, invert=True)[0]
    assert (fields_of(dump)["RELATION"], link_lines(dump)) == (
        SEE_ALSO,
        ["118540238||b2", "118540238|Xenien|b1", "118607626|Xenien|b1"],
    )


def test_invert_writes_the_known_inverse():
    assert fields_of(extracted(PREFIXES + "s:a skos:broadMatch t:a .", invert=True)[0])["RELATION"].endswith(
        "narrowMatch"
    )


def test_count_makes_a_catalogue_dump():
    dump = extracted(BOOKS + BOOKS, invert=True, count=True, meta={"TARGET": T + "?person={ID}"})[0]
    assert (fields_of(dump)["PREFIX"], link_lines(dump)) == (GND, ["118540238|2", "118607626|1"])


def test_count_needs_a_target():
    with pytest.raises(beacon2rdf.OptionError, match="TARGET"):
        extracted(BOOKS, count=True)


def test_a_query_and_a_graph_pick_from_a_file():
    quads = f"<{S}a> <{SEE_ALSO}> <{T}a> <urn:g:1> .\n<{S}b> <{SEE_ALSO}> <{T}b> <urn:g:2> .\n"
    assert link_lines(extracted(quads, graph="urn:g:2")[0]) == ["b"]
    assert link_lines(extracted(quads, query="SELECT ?s ?o { ?s rdfs:seeAlso ?o }")[0]) == ["a", "b"]
