import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import dumps
from support import HEADER, read_all, refusal

import beacon2rdf
from beacon2rdf import BeaconError, OptionError
from beacon2rdf.io.inputs import Input


@settings(max_examples=150)
@given(
    dumps(), st.sampled_from(["\n", "\r\n", "\r"]), st.sampled_from(["utf-8", "utf-16", "cp1252"]), st.integers(1, 9)
)
def test_block_boundaries_change_nothing(text, line_end, encoding, size):
    data = text.replace("\n", line_end).encode(encoding, "replace")

    def result(chunks):
        try:
            with beacon2rdf.read(Input("dump", iter(chunks))) as dump:
                return list(dump), list(dump.findings), dump.meta
        except BeaconError as error:
            return str(error)

    assert result([data[start : start + size] for start in range(0, len(data), size)]) == result([data])


def test_a_named_encoding_is_used_and_held_to():
    data = (HEADER + "a|Müller\n").encode("mac-roman")
    assert read_all(data, encoding="mac-roman")[0][0].label == "Müller"
    error = refusal(data, encoding="utf-8")
    assert (error.code, error.line) == ("encoding", 4)
    with pytest.raises(OptionError):
        read_all(data, encoding="rot13")


def test_a_stray_byte_does_not_garble_the_rest_of_its_line():
    links, dump = read_all(HEADER.encode() + "a|Größe ".encode() + b"\x96\n" + "b|„Maß“\n".encode("cp1252"))
    assert ([link.label for link in links], dump.findings.counts) == (["Größe –", "„Maß“"], {"encoding": 2})


def test_only_lf_and_cr_end_a_line():
    assert [link.label for link in read_all(HEADER + "a|1\x852\u20283\x0c4\n")[0]] == ["1 2 3 4"]


def test_the_longest_line_is_read():
    assert len(read_all(HEADER + "a|" + "x" * 65534 + "\r\n")[0][0].label) == 65534


@pytest.mark.parametrize(
    ("declared", "encoding", "label"),
    [
        ("ISO-8859-2", "iso-8859-2", "Łódź"),
        ("ISO-8859-2", "utf-8", "Łódź"),
        ("ISO-8859-1", "cp1252", "„Maß“"),
        ("rot13", "cp1252", "Maß"),
    ],
)
def test_a_declared_charset_counts_where_the_bytes_are_not_utf_8(scripted, declared, encoding, label):
    scripted.answers.append(
        (200, {"Content-Type": f"text/plain; charset={declared}"}, (HEADER + f"a|{label}\n").encode(encoding))
    )
    with beacon2rdf.read(scripted.url) as dump:
        assert [link.label for link in dump] == [label]
