from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat
from strategies import dumps
from support import HEADER, converted, triples

from beacon2rdf import BeaconError

fragments = st.sampled_from(
    [
        HEADER.encode(),
        b"#PREFIX: ",
        b"#TARGET: ",
        b"#FEED: http://",
        b"#CONTACT: ",
        b"#LINK: ",
        b"#TIMESTAMP: ",
        b"#SOURCESET: ",
    ]
) | st.sampled_from(
    [
        b"http://",
        b"a@b.c",
        b"{ID}",
        b"{+ID}",
        b"\n",
        b"\r",
        b"|",
        b"%",
        b"[",
        b'"',
        b"\\",
        b"<beacon ",
        b"/>",
        b"\x1f\x8b",
    ]
)


mutated = st.tuples(dumps(), st.integers(0, 400), st.binary(max_size=4)).map(
    lambda parts: parts[0].encode()[: parts[1]] + parts[2] + parts[0].encode()[parts[1] :]
)


@settings(max_examples=600)
@given(
    st.lists(fragments | st.binary(max_size=5) | st.text(max_size=3).map(str.encode)).map(b"".join) | mutated,
    st.booleans(),
)
def test_any_bytes_give_an_error_or_valid_rdf(data, iri):
    with suppress(BeaconError):
        expected = triples(converted(data, iri=iri))
        assert triples(converted(data, "ttl", iri=iri), RdfFormat.TURTLE) == expected
        converted(data, "beacon", iri=iri)
