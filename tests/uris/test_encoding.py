import pytest

from beacon2rdf.uris.encoding import decode_to_iri, is_valid


def test_iris_keep_the_escapes_that_matter():
    assert decode_to_iri("http://e.org/K%C3%B6ln%20%2F%41%F6%E2%80%AE") == "http://e.org/Köln%20%2FA%F6%E2%80%AE"


@pytest.mark.parametrize(
    "uri", ["http://", "http:///a", "https://:80/", "http:a", "JavaScript:a", "data:,a", "a", "http://a b"]
)
def test_scripts_and_uris_without_a_host_are_unusable(uri):
    assert not is_valid(uri)
