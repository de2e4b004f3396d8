import pytest
from support import HEADER, refusal


@pytest.mark.parametrize(
    ("data", "looks"),
    [
        ("\n \n", "empty"),
        ("Internal Server Error\n", "server's message"),
        ("Not found: http://example.org/beacon.txt\n", "server's message"),
        ("Error:500\n", "server's message"),
        ('{"error": "gone"}', "JSON"),
        ('<?xml version="1.0"?><Error><Code>NoSuchKey</Code></Error>', "starts with 'Error'"),
        ("<html><pre>\n" + HEADER + "a\n</pre>", "HTML page"),
        ("@prefix a: <http://example.org/> .", "RDF"),
        (b"PK\x03\x04" + bytes(50), "workbook"),
        (bytes(range(256)) * 4, "binary"),
        ("# only a remark\n", "no meta line"),
    ],
)
def test_what_is_no_dump_is_refused_with_what_it_looks_like(data, looks):
    error = refusal(data)
    assert (error.code, looks in error.message) == ("not-beacon", True), error
