import pytest
from support import HEADER, SEE_ALSO, S, T, numbered_dump, read_all, refusal


@pytest.mark.parametrize(
    ("header", "missing"),
    [(f"#PREFIX: {S}", "no TARGET"), (f"#TARGET: {T}", "no PREFIX;"), ("", "no PREFIX or TARGET")],
)
def test_the_missing_field_is_named(header, missing):
    assert missing in refusal(f"#FORMAT: BEACON\n{header}\n1\n2\n").message


def test_fields_are_read_in_any_spelling():
    data = f"#prefix={S}\n# Target : {T}\n#ABOUT http://example.org/\n#DATE: 2023/07/20\n"
    data += "# Name of this file\n#ISIL: DE-1\na\n"
    assert dict(read_all(data)[1].meta) == {
        "PREFIX": S,
        "TARGET": T,
        "HOMEPAGE": "http://example.org/",
        "ISIL": "DE-1",
        "TIMESTAMP": "2023-07-20",
    }


def test_link_wins_over_relation_and_set_over_both():
    data = HEADER + "#RELATION: owl:sameAs\n#LINK: foaf:page\na\n"
    links, dump = read_all(data)
    assert (links[0].relation, dump.findings.counts) == ("http://xmlns.com/foaf/0.1/page", {"repeated-field": 1})
    assert read_all(data, meta={"relation": "rdfs:seeAlso"})[0][0].relation == SEE_ALSO


def test_set_replaces_a_field_before_it_is_checked():
    assert read_all(f"#PREFIX: {S}\n#TARGET: {T}{{BAD}}\na\n", meta={"TARGET": T})[0][0].target == T + "a"


def test_a_second_header_that_changes_no_link_is_ignored():
    assert (
        len(read_all(HEADER + f"a\n\ufeff#FORMAT: BEACON\n#TARGET: {T}\n#RELATION: {SEE_ALSO}\n#NAME: x\nb\n")[0]) == 2
    )


def test_a_second_header_that_changes_links_is_an_error():
    error = refusal(numbered_dump(5000) + "\ufeff#PREFIX: http://example.net/\nb\n")
    assert (error.code, error.line) == ("late-header", 5004)
