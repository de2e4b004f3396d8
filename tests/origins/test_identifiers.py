import pytest
from support import GND, A, B, S, register

from beacon2rdf.origins.identifiers import IdentifierSelector
from beacon2rdf.uris.pattern import Pattern

VIAF, WIKIDATA, GEONAMES = "http://viaf.org/viaf/", "http://www.wikidata.org/entity/", "https://sws.geonames.org/{ID}/"


def select(prefix, value):
    return tuple(IdentifierSelector(Pattern.parse(prefix)).select(value))


@pytest.mark.parametrize(
    ("prefix", "value", "identifier"),
    [
        *((GND, spelling.format(A), A) for spelling in ["GND: {}", "(DE-588) {}", " {}\u200b", GND + GND + "{}/"]),
        (GND, "11850553x", "11850553X"),
        (GND, "118.540.238", A),
        (GND, f"https://explore.gnd.network/gnd/{A}?term=a,b", A),
        ("http://d-nb.info/gnd/{ID}/about/html", GND + A, A),
        ("https://lobid.org/gnd/", GND + A, A),
        (VIAF, "https://viaf.org/en/viaf/24602065/", "24602065"),
        (WIKIDATA, "wd:Q5879", "Q5879"),
        (WIKIDATA, "www.wikidata.org/wiki/Q5879", "Q5879"),
        (GEONAMES, "https://www.geonames.org/2812482/weimar.html", "2812482"),
        ("https://orcid.org/", "orcid.org/0000-0002-1825-0097", "0000-0002-1825-0097"),
        (S, "a b; c", "a b; c"),
        (S, "https://example.org/s/a/b", S + "a/b"),
    ],
)
def test_an_identifier_is_read_in_any_spelling(prefix, value, identifier):
    assert select(prefix, value) == ([identifier], 0, [])


@pytest.mark.parametrize("separator", [";", ", ", "|", " ", "\n", " ; "])
def test_a_cell_may_hold_several(separator):
    assert select(GND, separator.join([A, VIAF + "1", GND + B, A])) == ([A, B], 1, [])


@pytest.mark.parametrize("value", ["", " ", "n/a", "k.A.", "?", "NULL", "\\N", GND, GND + "NA", GND + "n/a", "gnd:-"])
def test_a_placeholder_is_nothing(value):
    assert select(GND, value) == ([], 0, [])


@pytest.mark.parametrize(
    "value", [f"viaf:{A}", f"https://d-nb.info/{A}", "https://de.wikipedia.org/wiki/A,_B", "urn:a:b"]
)
def test_another_uri_is_only_counted(value):
    assert select(GND, value) == ([], 1, [])


@pytest.mark.parametrize(
    ("prefix", "value"), [(GND, f"not {A}"), (GND, f"{A} ?"), (GND, GND + "4711"), (VIAF, "24,602,065"), (VIAF, "Q1")]
)
def test_anything_else_is_malformed(prefix, value):
    assert select(prefix, value) == ([], 0, [value])


def test_links_are_written_under_the_prefix_as_given():
    links = register(f"gnd\n{GND}{A}\n", meta={"PREFIX": "http://d-nb.info/gnd/", "TARGET": S})[0]
    assert links == [f"http://d-nb.info/gnd/{A} {S}{A}"]


def test_an_own_prefix_keeps_its_uris_and_bare_values():
    data = f"source,target\na,urn:t:1\nhttps://example.org/s/b,urn:t:2\n{GND}{A},urn:t:3\n"
    assert register(data, meta={"PREFIX": S}) == ([f"{S}a urn:t:1", f"{S}b urn:t:2"], {})
