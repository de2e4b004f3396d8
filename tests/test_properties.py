"""Seeded laws."""

from contextlib import suppress
from unittest.mock import patch

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pyoxigraph import RdfFormat
from strategies import dumps, dumps_with_plain_runs
from support import HEADER, converted, read_all, round_trip_faults, triples

import beacon2rdf
from beacon2rdf import BeaconError
from beacon2rdf.beacon.reading.fast_path import FastPath
from beacon2rdf.bulk import duplicates, spill
from beacon2rdf.io.inputs import Input


def outcome(data, **options):
    """Everything that a user can see of a conversion."""
    try:
        links, dump = read_all(data, **options)
        return links, list(dump.findings), converted(data, **options), converted(data, "ttl", **options)
    except BeaconError as error:
        return str(error)


@settings(max_examples=400)
@given(
    dumps_with_plain_runs(),
    st.fixed_dictionaries(dict.fromkeys(["canonical", "iri", "nfkc", "keep_duplicates"], st.booleans())),
)
def test_the_shortcut_changes_nothing(data, options):
    with patch("beacon2rdf.beacon.reading.text.SAMPLE_SIZE", 1):
        fast = outcome(data, **options)
        with patch.object(FastPath, "of", return_value=None):
            assert outcome(data, **options) == fast


def test_usual_dumps_take_the_shortcut_around_an_untidy_line():
    for header, line in [
        (HEADER, "{}\r\n"),
        (HEADER + "#MESSAGE: Entry\n", "{}|12\n"),
        (HEADER[:-1] + ".html\n", "{0}|Müller, N|p{0}\n"),
    ]:
        lines = [line.format(number) for number in range(5000)]
        lines[3000] = "|no source\n"
        with patch.object(FastPath, "build", autospec=True, side_effect=FastPath.build) as build:
            findings = read_all(header + "".join(lines))[1].findings
        assert sum(call.args[1].count("\n") for call in build.call_args_list) > 3950
        assert [finding.line for finding in findings] == [header.count("\n") + 3001]


@settings(max_examples=150)
@given(dumps_with_plain_runs() | dumps(), st.integers(1, 40), st.sampled_from([0, 1 << 20]))
def test_spilling_changes_nothing(data, cap, suspect_bytes):
    with patch("beacon2rdf.beacon.reading.text.SAMPLE_SIZE", 1):
        in_memory = outcome(data)
        with (
            patch.multiple(duplicates, IN_MEMORY_LINKS=cap, MOST_SUSPECT_BYTES=suspect_bytes),
            patch.multiple(spill, IN_MEMORY_BYTES=64, _KEYS_PER_PACK=3, _PARTITIONS=4),
        ):
            assert outcome(data) == in_memory


@settings(max_examples=200)
@given(dumps())
def test_no_triple_and_no_link_comes_twice_and_none_is_lost(data):
    assume(not isinstance(outcome(data), str))
    assert read_all(data)[0] == list(dict.fromkeys(read_all(data, keep_duplicates=True)[0]))
    written = triples(converted(data, only="links"))
    assert written == sorted(set(triples(converted(data, only="links", keep_duplicates=True))))
    assert f'#triples> "{len(written)}"' in converted(data, only="metadata").decode()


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


@settings(max_examples=400)
@given(dumps())
def test_the_round_trip_law(data):
    assume(not isinstance(outcome(data), str))
    assert round_trip_faults(data)[1] == []


@settings(max_examples=200)
@given(dumps(), st.sampled_from(["beacon", "beacon-xml"]))
def test_rewriting_a_dump_keeps_its_links(data, syntax):
    assume(not isinstance(outcome(data), str))
    assert triples(converted(converted(data, syntax), only="links")) == triples(converted(data, only="links"))
