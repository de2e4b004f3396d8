from unittest.mock import patch

from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import dumps, dumps_with_plain_runs
from support import converted, outcome, read_all, triples

from beacon2rdf.bulk import duplicates, spill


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
