import pytest
import uritemplate
from hypothesis import given
from hypothesis import strategies as st

from beacon2rdf.uris.pattern import Pattern


@given(st.text(st.characters(codec="utf-8", exclude_characters="%"), min_size=1), st.sampled_from(["{ID}", "{+ID}"]))
def test_expansion_agrees_with_an_independent_implementation(token, expression):
    template = f"http://example.org/{expression}/x"
    assert Pattern.parse(template).expand(token) == uritemplate.expand(template, ID=token)


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("http://example.org/?pnd=$PND", "http://example.org/?pnd={ID}"),
        ("http://example.org/{targetid}/{+id}", "http://example.org/{ID}/{+ID}"),
        ("http://https://example.org/", "https://example.org/{ID}"),
        ("http://d-nb.info/gnd", "http://d-nb.info/gnd/{ID}"),
        ("http://example.org/Köln {ID}", "http://example.org/K%C3%B6ln%20{ID}"),
    ],
)
def test_patterns_are_repaired(written, read):
    said = []
    assert str(Pattern.parse(written, "TARGET", lambda code, _: said.append(code))) == read
    assert said == ["pattern-repaired"]


@pytest.mark.parametrize(
    ("pattern", "is_doubted"),
    [("a.html", True), ("a.php", True), ("?a=1", True), ("?a=1&id=", False), ("?id=gnd:", False), ("pnd", False)],
)
def test_a_whole_page_as_pattern_is_doubted(pattern, is_doubted):
    said = []
    Pattern.parse("http://example.org/" + pattern, "TARGET", lambda code, _: said.append(code))
    assert said == ["pattern-doubt"] * is_doubted
