from support import EXAMPLES, LABEL, extracted, link_lines

from beacon2rdf.stores.query_text import PREFIXES, Query


def test_keywords_in_strings_comments_and_subqueries_are_left_alone():
    query = Query(
        f'SELECT ?limit {{ {{ SELECT * {{ ?limit <{LABEL}> "}} LIMIT 1" }} LIMIT 2 }} }} # LIMIT 3\n'
        "OFFSET 4 VALUES ?limit { 1 }"
    )
    page = " ".join(query.sorted_page(["limit"], 10, 5, nested=False).split())
    assert query.limit is None
    assert page.endswith('"} LIMIT 1" } LIMIT 2 } } # LIMIT 3 ORDER BY ?limit LIMIT 5 OFFSET 14 VALUES ?limit { 1 }')


def test_the_wikidata_example_is_valid_sparql_for_wikidata_s_vocabulary():
    data = "<https://nds.wikipedia.org/wiki/Goethe> <http://schema.org/isPartOf> <https://nds.wikipedia.org/> ;"
    data += "<http://schema.org/about> <urn:q:1> ."
    data += '<urn:q:1> <http://www.wikidata.org/prop/direct/P227> "118540238" .'
    assert link_lines(extracted(data, query=EXAMPLES / "wikidata.rq")[0]) == ["118540238||Goethe"]


def test_prefixes_are_added_after_define_and_base_and_only_where_they_lack():
    prologue = 'DEFINE input:inference "a" BASE <urn:b> PREFIX owl: <urn:o>\n'
    body = 'SELECT * { gnd:1 owl:a "void:x", my-wd:a, <wd:b> } # foaf:x'
    assert Query(prologue + body).declaring(PREFIXES).text == f"{prologue}PREFIX gnd: <https://d-nb.info/gnd/> {body}"
