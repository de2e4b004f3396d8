"""For each repair, input that looks like its fault and is none."""

import pytest
from support import GND, HEADER, A, S, T, converted, read_all

WD = "http://www.wikidata.org/entity/"
TWO = f"#PREFIX: {S}\n#TARGET: "
NAMED = HEADER + "#NAME: People\n"
GOOD = {
    "a fragment": (TWO + T + "list#name{ID}\na\n", [T + "list#namea"]),
    "a fragment like a field": (TWO + T + "#NAME:{ID}\na\n", [T + "#NAME:a"]),
    "a text that speaks of a field": (HEADER + "#REMARK: we set #LINK: by hand (#TARGET: too)\na\n", [T + "a"]),
    "identifiers with spaces": (NAMED + "van Gogh\nle Brun\nx\n", [T + "van%20Gogh", T + "le%20Brun", T + "x"]),
    "a first identifier with spaces": (NAMED + "van Gogh\nDali\n", [T + "van%20Gogh", T + "Dali"]),
    "a padded first identifier": (NAMED + "  17\n18\n", [T + "17", T + "18"]),
    "fields of the publisher's own": (HEADER + "#ISIL: 1\n#LINKS: 1\n#LOCATION: x\n#IMGTARGET: x\na\n", [T + "a"]),
    "a dollar beside an expression": (TWO + T + "$1/{ID}\na\n", [T + "$1/a"]),
    "a URL in a path or a query": (f"{S}a|{S}2020/{T}a\n{S}b|{S}?to={T}b\n", [f"{S}2020/{T}a", f"{S}?to={T}b"]),
    "a host that says http": (f"{S}a|https://http.example.org//a\n", ["https://http.example.org//a"]),
    "tildes": (HEADER + "a\n~~~\n", [T + "a", T + "~~~"]),
    "an identifier like a separator line": (HEADER + "sep=1\n", [T + "sep%3D1"]),
    "a lone identifier with spaces": (NAMED + "van Gogh\n", [T + "van%20Gogh"]),
    "a price": (TWO + T + "$10/\na\n", [T + "$10/a"]),
    "a prefix that ends in letters": (TWO + T + "gnd\n1\n", [T + "gnd1"]),
    "an authority's prefix that ends in a letter": (TWO + WD + "Q\n1\n", [WD + "Q1"]),
    "an authority's page about a number": (TWO + GND + "{ID}/about/html\n" + A, [f"{GND}{A}/about/html"]),
    "an authority's other pages": (
        f"{S}a|https://www.wikidata.org/wiki/Help:A\n",
        ["https://www.wikidata.org/wiki/Help:A"],
    ),
    "an equals sign": (HEADER + "a=b\n", [T + "a%3Db"]),
    "an equals sign beside a mirror": (HEADER + f"#ALTTARGET: {S}{{ID}}\na=b\nc||d\n", [T + "a%3Db", T + "d"]),
    "a URL as label before a target": (HEADER + f"a|{S}x|b\n", [T + "b"]),
    "a URL as annotation": (HEADER + f"#ANNOTATION: dcterms:source\na|{S}x\n", [T + "a"]),
    "a URL as label among URLs": (f"{S}a|{T}1\n{S}b|{T}2\n{S}c|{S}x|{T}3\n", [T + "1", T + "2", T + "3"]),
    "four tokens in the old format": (f"#FORMAT: PND-BEACON\n#PREFIX: {S}\na|b|c|{T}d\n", [T + "d"]),
    "a semicolon in an identifier": (HEADER + "a;b\nc\n", [T + "a%3Bb", T + "c"]),
    "commas in identifiers": (HEADER + "Doe,Jo\nRoe,Al\n", [T + "Doe%2CJo", T + "Roe%2CAl"]),
    "a tab in a label or at the end": (HEADER + "a|x\ty\nb\t\n", [T + "a", T + "b"]),
    "a count that is nearly right": (HEADER + "#COUNT: 3\n#ERROR: none\na\nb\n", [T + "a", T + "b"]),
    "an ampersand in a contact": (HEADER + f"#CONTACT: R&D {S}?a&copy=1\na\n", [T + "a"]),
}


@pytest.mark.parametrize(("data", "targets"), GOOD.values(), ids=GOOD)
def test_good_input_stays_as_it_is(data, targets):
    links, dump = read_all(data)
    assert ([link.target for link in links], dump.findings.counts) == (targets, {})


@pytest.mark.parametrize("data", [data for data, _ in GOOD.values()], ids=GOOD)
def test_good_input_is_written_back_to_the_same_links(data):
    assert sorted(read_all(converted(data, "beacon"))[0]) == sorted(read_all(data)[0])
