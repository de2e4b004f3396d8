from hypothesis import given
from hypothesis import strategies as st

from beacon2rdf.model.text import normalize, normalize_all, printable


@given(st.lists(st.text(" |a\t\u00a0\u0301eﬁ\u200b\u00ad\x1b²", max_size=4)), st.booleans())
def test_normalising_a_column_is_normalising_each_value(values, nfkc):
    assert normalize_all(values, nfkc) == [normalize(value, nfkc) for value in values]


def test_controls_are_spelt_out():
    assert printable("a\x1b[2J\x9b\u202eü") == "a\\x1b[2J\\x9b\\u202eü"
