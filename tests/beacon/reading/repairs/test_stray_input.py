"""Other forms of the faults that cases.toml has one case for."""

import pytest
from support import GND, HEADER, A, S, T, codes, converted, numbered_dump, read_all, refusal, round_trip_faults, written

from beacon2rdf import Link

WD = "http://www.wikidata.org/entity/"
TWO = f"#PREFIX: {S}\n#TARGET: "
ALT = HEADER + f"#ALTTARGET: {T}{{ID}}/{{ALTID}}\n"
STRAY = {
    "all fields on one line": (f"#FORMAT: BEACON#PREFIX: {S}#TARGET:{T}{{ID}}\na\n", ["a"], "field-repaired"),
    "a field glued after a space": (f"#PREFIX: {S} #Target: {T}\na\n", ["a"], "field-repaired"),
    "a field glued to a name": (f"#PREFIX: {S}\n#NAME: Ours#TARGET: {T}\na\n", ["a"], "field-repaired"),
    "a wrapped line above a gap": (HEADER + "#NAME: Letters\nand more notes\n\na\nb\n", ["a", "b"], "stray-text"),
    "two wrapped lines above numbers": (HEADER + "#NAME: Letters\nand more\nnotes\n1\n2\n", ["1", "2"], "stray-text"),
    "swapped letters": (HEADER + "#MESSGAE: x\na\n", ["a"], "unknown-field"),
    "a hyphen too many": (HEADER + f"#TARGET-PREFIX: {S}\na\n", ["a"], "unknown-field"),
    "an unclosed expression before text": (TWO + T + "{+ID.html\na:b\n", ["a:b.html"], "pattern-repaired"),
    "a host without its slash": (
        TWO + "https://orcid.org\n0000-0002-1825-0097\n",
        ["https://orcid.org/0000-0002-1825-0097"],
        "pattern-repaired",
    ),
    "a small q": (TWO + WD + "\nq1\n", [WD + "Q1"], "identifier-repaired"),
    "a wrapped number in a full target": (f"{S}a|{GND}(DE-588){A}\n", [GND + A], "identifier-repaired"),
    "a bar in the third token's URL": (f"{S}a||{T}1\n{S}b||{T}2|x\n", ["1", "2%7Cx"], "column-doubt"),
    "semicolons that may be separators": (HEADER + "1;x;2\n", ["1%3Bx%3B2"], "column-doubt"),
    "a count below the links": (HEADER + "a\n#COUNT: 1.200\n", ["a"], "maybe-incomplete"),
}


@pytest.mark.parametrize(("data", "targets", "code"), STRAY.values(), ids=STRAY)
def test_a_fault_is_repaired_or_doubted(data, targets, code):
    links, dump = read_all(data)
    assert ([link.target.removeprefix(T) for link in links], set(dump.findings.counts)) == (targets, {code})


@pytest.mark.parametrize(
    ("line", "code"), [(f"b|{S}x", "column-doubt"), ("b\tx", "separator"), ("#ERROR: x", "maybe-incomplete")]
)
def test_a_fault_is_noticed_among_thousands_of_plain_lines(line, code):
    assert codes(numbered_dump(3000) + line + "\n" + numbered_dump(50, "", 3000)) == {code: 1}


def test_a_bad_target_identifier_is_noticed_among_thousands():
    lines = [f"{number}||Q{number}\n" for number in range(3000)]
    lines[2000] = "x||None\n"
    assert codes(TWO + WD + "\n" + "".join(lines)) == {"bad-identifier": 1}


def test_id_in_alttarget_is_still_the_source():
    assert [link.target for link in read_all(ALT + "a=1\nb|x|2\nc\n")[0]] == [T + "a/1", T + "b/2", T + "c"]


def test_a_dump_with_alttarget_goes_round():
    assert round_trip_faults(ALT + "a=1\nb|x|2\nc\n")[1] == []


def test_a_glued_field_below_the_links_is_a_second_header():
    assert refusal(HEADER + "a\n#NAME: x#PREFIX: http://example.net/\n").code == "late-header"


@pytest.mark.parametrize("name", ["NAME", "FEED"])
def test_a_value_cannot_pose_as_a_glued_field(name):
    link = Link(S + "a", "http://example.org/p", T + "a")
    dump, counts = written([link], {name: "x#MESSAGE: y #MESSAGE: z"})
    assert (read_all(dump)[0], counts) == ([link], {"text-changed": 1})


@pytest.mark.parametrize("contact", ["", "#CONTACT: Bob <bob@example.org>\n", "#CONTACT: Desk <ann@example.org>\n"])
def test_a_creator_s_address_goes_round(contact):
    assert round_trip_faults(HEADER + "#CREATOR: Ann <ann@example.org>\n" + contact + "a\n")[1] == []


def test_a_text_under_the_annotation_rdf_value_goes_round():
    dump, faults = round_trip_faults(HEADER + "#ANNOTATION: rdf:value\na|7\nb|text\n")
    assert (dump.endswith(b"a|7\nb|text\n"), faults) == (True, [])


def test_only_a_generated_dump_gets_today_s_date():
    assert b"TIMESTAMP" not in converted(HEADER + "a\n", "beacon")
    assert "#TIMESTAMP: " in written([Link(S + "a", "owl:sameAs", T + "a")])[0]


def test_prefixed_relations_are_expanded_even_if_they_differ():
    dump = written([Link(S + "a", "owl:sameAs", T + "a"), Link(S + "b", "foaf:page", T + "b")])[0]
    assert [link.relation for link in read_all(dump)[0]] == [
        "http://www.w3.org/2002/07/owl#sameAs",
        "http://xmlns.com/foaf/0.1/page",
    ]
