from unittest.mock import patch

from hypothesis import given, settings
from hypothesis import strategies as st
from strategies import dumps_with_plain_runs
from support import HEADER, outcome, read_all

from beacon2rdf.beacon.reading.fast_path import FastPath


@settings(max_examples=400)
@given(
    dumps_with_plain_runs(),
    st.fixed_dictionaries(dict.fromkeys(["canonical", "iri", "nfkc", "keep_duplicates"], st.booleans())),
)
def test_the_fast_path_changes_nothing(data, options):
    with patch("beacon2rdf.beacon.reading.text.SAMPLE_SIZE", 1):
        fast = outcome(data, **options)
        with patch.object(FastPath, "of", return_value=None):
            assert outcome(data, **options) == fast


def test_usual_dumps_take_the_fast_path_around_an_untidy_line():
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
