import pytest

from beacon2rdf.uris.relations import resolve_relation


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
def test_a_relation_is_a_uri_a_prefixed_name_or_an_iana_name(written, uri):
    assert resolve_relation(written) == uri
