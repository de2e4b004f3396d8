import pytest

from beacon2rdf.uris.authorities import AUTHORITIES, canonical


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
def test_each_spelling_has_one_canonical_uri(uri, own):
    assert canonical(uri) == own


@pytest.mark.parametrize("authority", AUTHORITIES, ids=lambda row: row.prefix)
def test_an_authority_recognises_its_own_form(authority):
    assert authority.uri.fullmatch(authority.before + authority.example + authority.after)[1] == authority.example
