from contextlib import contextmanager
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import dumps_with_plain_runs, xml_dumps
from support import GND, HEADER, S, T, outcome, read_all

from beacon2rdf.beacon.reading.link_builder import LinkBuilder
from beacon2rdf.beacon.reading.text_fast_path import FastPath
from beacon2rdf.uris.column_builder import ColumnBuilder

options = st.fixed_dictionaries(dict.fromkeys(["canonical", "iri", "nfkc", "keep_duplicates"], st.booleans()))


@contextmanager
def few_findings_kept():
    with patch("beacon2rdf.model.findings.KEPT_PER_CODE", 3):
        yield


@contextmanager
def general_path():
    with (
        patch.object(FastPath, "build", return_value=None),
        patch.object(ColumnBuilder, "_form_among", return_value=None),
        patch("beacon2rdf.beacon.reading.xml_reader.split_runs", lambda text: [(text, "", "", None)]),
    ):
        yield


@settings(max_examples=500)
@given(dumps_with_plain_runs(), options, st.sampled_from([1, 1000]))
def test_the_fast_path_changes_nothing(data, options, sample):
    with patch("beacon2rdf.beacon.reading.text_reader.SAMPLE_SIZE", sample), few_findings_kept():
        fast = outcome(data, **options)
        with general_path():
            assert outcome(data, **options) == fast


@settings(max_examples=200)
@given(xml_dumps(), options)
def test_the_fast_path_of_xml_changes_nothing(data, options):
    with patch("beacon2rdf.beacon.reading.xml_reader.SAMPLE_SIZE", 1), patch("beacon2rdf.io.decoding.CHUNK_SIZE", 700):
        fast = outcome(data, **options)
        with general_path():
            assert outcome(data, **options) == fast


UNDER_GND = f"#PREFIX: {GND}\n#TARGET: {T}\n"


@pytest.mark.parametrize(
    ("header", "line", "counts"),
    [
        (HEADER, "{}\r\n", {}),
        (HEADER + "#MESSAGE: Entry\n", "{} | 12\n", {}),
        (HEADER[:-1] + ".html\n", "{0}|Müller, N|p{0}\n", {}),
        (UNDER_GND, "{0}||Jörg Müller ({0})\n", {}),
        (UNDER_GND, "(DE-588){}|12\n", {"identifier-repaired": 4999}),
        (UNDER_GND, GND + "{}\n", {"url-token": 4999}),
        ("#FORMAT: BEACON\n", f"http://d-nb.info/gnd/{{0}}||{T}{{0}}\n", {}),
        ("#FORMAT: BEACON\n", f"{S}{{0}}|https://www.wikidata.org/wiki/Q{{0}}\n", {}),
    ],
)
def test_usual_dumps_take_the_fast_path_around_an_untidy_line(header, line, counts):
    lines = [line.format(100_000_000 + number) for number in range(5000)]
    lines[3000] = "|no source\n"
    with patch.object(LinkBuilder, "_build_row", autospec=True, side_effect=LinkBuilder._build_row) as general:
        findings = read_all(header + "".join(lines), canonical=True)[1].findings
    assert general.call_count < 120
    assert findings.counts == {"no-source": 1, **counts}
    assert [finding.line for finding in findings if finding.code == "no-source"] == [header.count("\n") + 3001]


def test_xml_takes_the_fast_path_and_keeps_its_lines():
    lines = [f'  <link source="a{number}" annotation="A &amp; B"/>\n' for number in range(70_000)]
    lines[69_000] = '  <link annotation="no source"/>\n'
    with patch.object(LinkBuilder, "build_columns", autospec=True, side_effect=LinkBuilder.build_columns) as build:
        links, dump = read_all(f'<beacon prefix="{S}" target="{T}">\n{"".join(lines)}</beacon>')
    assert (
        sum(len(call.args[1].lines) for call in build.call_args_list if isinstance(call.args[1].lines, range)) > 68_000
    )
    assert (len(links), links[-1].label, [finding.line for finding in dump.findings]) == (69_999, "A & B", [69_002])
