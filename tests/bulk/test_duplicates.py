from unittest.mock import patch

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import dumps, dumps_with_plain_runs
from support import converted, little_memory, outcome, read_all, triples

from beacon2rdf.bulk import duplicates, hashes


@settings(max_examples=150)
@given(dumps_with_plain_runs() | dumps(), st.integers(1, 40), st.sampled_from([0, 1 << 20]))
def test_spilling_changes_nothing(data, cap, hashes_kept):
    with patch("beacon2rdf.beacon.reading.text_reader.SAMPLE_SIZE", 1):
        in_memory = outcome(data)
        with (
            patch.multiple(duplicates, IN_MEMORY_LINKS=cap),
            patch.multiple(hashes, MOST_KEPT=hashes_kept),
            little_memory(),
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
