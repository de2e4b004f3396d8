from hypothesis import given
from hypothesis import strategies as st

from beacon2rdf.bulk.hashes import quick_hashes_of


@given(st.lists(st.text("01ä\0\U0001f600", max_size=20)))
def test_a_key_s_hash_does_not_depend_on_its_neighbours(keys):
    assert quick_hashes_of(keys).tolist() == [quick_hashes_of([key])[0] for key in keys]


def test_numbers_get_different_hashes():
    keys = [str(number) for start in (0, 10**8, 10**15) for number in range(start, start + 20_000)]
    assert len(set(quick_hashes_of(keys).tolist())) == len(keys)
