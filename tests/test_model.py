import re

import pytest
import uritemplate
from hypothesis import given
from hypothesis import strategies as st

from beacon2rdf import Meta, OptionError
from beacon2rdf.fields.timestamps import read_timestamp
from beacon2rdf.model.options import parse_size
from beacon2rdf.model.text import normalize, normalize_all, printable
from beacon2rdf.uris import gnd
from beacon2rdf.uris.authorities import AUTHORITIES, canonical
from beacon2rdf.uris.encoding import decode_to_iri, is_valid
from beacon2rdf.uris.pattern import Pattern
from beacon2rdf.uris.relations import resolve_relation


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


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("2026-01-31", "2026-01-31"),
        ("2026-02-09T09:47:23.769737+00:00", "2026-02-09T09:47:23.769737+00:00"),
        ("2024-01-06 14:43:01", "2024-01-06T14:43:01"),
        ("2012-04-20T10:00", "2012-04-20T10:00:00"),
        ("2026-02-08T19:32:22+0100", "2026-02-08T19:32:22+01:00"),
        ("2025-12-04+01:00", "2025-12-04"),
        ("2023/07/20", "2023-07-20"),
        ("05.02.2017 21:48:21", "2017-02-05T21:48:21"),
        ("20260209", "2026-02-09"),
        ("20260209_025311", "2026-02-09T02:53:11"),
        ("Wed, 02 Oct 2019 14:16:03 GMT", "2019-10-02T14:16:03Z"),
        ("Tue Mar 4 15:47:28 2014", "2014-03-04T15:47:28"),
        ("Fri Jan 13 13:12:24 CET 2012", "2012-01-13T13:12:24+01:00"),
        ("1700000000", "2023-11-14T22:13:20Z"),
        *((text, None) for text in ["2019-31-01", "03/04/2020", "2026-02-30", "2026-01-01T25:00", "2026", "soon"]),
        *((text, None) for text in ["2026-01-01T10:00:00+25:00", "2026-01-01 10:00 PM", "٢٠٢٦-01-01"]),
    ],
)
def test_timestamps(written, read):
    assert read_timestamp(written) == read


@pytest.mark.parametrize(
    ("number", "is_right"),
    [("118540238", True), ("11850553X", True), ("4056366-2", True), ("118540239", False), ("4056366-3", False)],
)
def test_check_digit(number, is_right):
    assert gnd.has_right_check_digit(number) == is_right


@given(st.regex_to_texts(r"[0-9]{0,10}-?[0-9X]", fullmatch=True))
def test_the_quick_gnd_shape_is_the_documented_one(text):
    documented = r"1\d{7,8}[0-9X]|[47]\d{6}-\d|[1-9]\d{0,7}-[0-9X]|3\d{7}[0-9X]"
    assert bool(gnd.NUMBER.fullmatch(text)) == bool(re.fullmatch(documented, text))


@pytest.mark.parametrize(
    ("uri", "own"),
    [
        ("http://d-nb.info/gnd/118540238/about/html", "https://d-nb.info/gnd/118540238"),
        ("http://d-nb.info/gnd/000315737", "https://d-nb.info/gnd/000315737"),
        ("https://www.viaf.org/viaf/24602065/", "http://viaf.org/viaf/24602065"),
        ("https://www.wikidata.org/wiki/Q5879", "http://www.wikidata.org/entity/Q5879"),
        ("http://orcid.org/0000-0002-1825-0097", "https://orcid.org/0000-0002-1825-0097"),
        ("https://www.geonames.org/2812482/weimar.html", "https://sws.geonames.org/2812482/"),
        ("https://www.wikidata.org/wiki/Help:Items", "https://www.wikidata.org/wiki/Help:Items"),
    ],
)
def test_canonical_uris(uri, own):
    assert canonical(uri) == own


@pytest.mark.parametrize("authority", AUTHORITIES, ids=lambda row: row.prefix)
def test_an_authority_recognises_its_own_form(authority):
    assert authority.uri.fullmatch(authority.before + authority.example + authority.after)[1] == authority.example


def test_iris_keep_the_escapes_that_matter():
    assert decode_to_iri("http://e.org/K%C3%B6ln%20%2F%41%F6%E2%80%AE") == "http://e.org/Köln%20%2FA%F6%E2%80%AE"


@pytest.mark.parametrize(
    "uri", ["http://", "http:///a", "https://:80/", "http:a", "JavaScript:a", "data:,a", "a", "http://a b"]
)
def test_unusable_uris(uri):
    assert not is_valid(uri)


@pytest.mark.parametrize(
    ("written", "uri"),
    [
        ("<owl:sameAs>", "http://www.w3.org/2002/07/owl#sameAs"),
        ("DescribedBy", "http://www.iana.org/assignments/relation/describedby"),
        ("https://xmlns.com/foaf/0.1/page", "http://xmlns.com/foaf/0.1/page"),
        ("https://schema.org/sameAs", "https://schema.org/sameAs"),
        ("unknown:term", None),
        ("sameAs", None),
    ],
)
def test_relations(written, uri):
    assert resolve_relation(written) == uri


@given(st.lists(st.text(" |a\t\u00a0\u0301eﬁ\u200b\u00ad\x1b²", max_size=4)), st.booleans())
def test_normalising_a_column_is_normalising_each_value(values, nfkc):
    assert normalize_all(values, nfkc) == [normalize(value, nfkc) for value in values]


def test_controls_are_spelt_out():
    assert printable("a\x1b[2J\x9b\u202eü") == "a\\x1b[2J\\x9b\\u202eü"


def test_sizes():
    assert [parse_size(text) for text in ("100", "1k", "1.5 MiB", "8G")] == [100, 1024, 1536 * 1024, 8 << 30]
    with pytest.raises(OptionError, match="like 500M"):
        parse_size("big")


def test_meta_ignores_case_and_empty_values():
    meta = Meta({"name": "Ours", "FEED": ""})
    assert (meta["Name"], dict(meta)) == ("Ours", {"NAME": "Ours"})
