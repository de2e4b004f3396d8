import pytest
from support import (
    GND,
    SEE_ALSO,
    S,
    T,
    fields_of,
    link_lines,
    read_all,
    written,
)

from beacon2rdf import Link


@pytest.mark.parametrize(
    ("targets", "pattern", "tokens"),
    [
        ([GND + "4056366-2", GND + "4056366-3"], GND + "{ID}", ["4056366-2", "4056366-3"]),
        ([T + "x/1/view", T + "y/2/view"], T + "{+ID}/view", ["x/1", "y/2"]),
        ([T + "K%C3%B6ln", T + "x%2Fy"], T + "{ID}", ["Köln", "x/y"]),
        ([T + "p?id=10&a=1", T + "p?id=11&a=1"], T + "p?id={ID}&a=1", ["10", "11"]),
        ([T + "x", "https://example.net/y|z"], None, [T + "x", "https://example.net/y%7Cz"]),
        (
            ["http://a.example.org/x", "http://a.example.net/x"],
            None,
            ["http://a.example.org/x", "http://a.example.net/x"],
        ),
    ],
)
def test_patterns_are_cut_where_an_identifier_begins(targets, pattern, tokens):
    dump = written(Link(S + source, SEE_ALSO, target) for source, target in zip("ab", targets, strict=True))[0]
    assert (fields_of(dump).get("TARGET"), link_lines(dump)) == (pattern, [f"a||{tokens[0]}", f"b||{tokens[1]}"])


def test_patterns_are_inferred_from_all_links():
    links = [Link(f"{S}a/{n}", SEE_ALSO, f"{T}{n}") for n in range(3000)] + [Link(S + "b/1", SEE_ALSO, T + "1")]
    dump = written(links)[0]
    assert (fields_of(dump)["PREFIX"], set(read_all(dump)[0])) == (S + "{+ID}", set(links))
