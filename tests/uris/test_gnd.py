import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from beacon2rdf.uris import gnd


@pytest.mark.parametrize(
    ("number", "is_right"),
    [("118540238", True), ("11850553X", True), ("4056366-2", True), ("118540239", False), ("4056366-3", False)],
)
def test_a_wrong_check_digit_is_noticed(number, is_right):
    assert gnd.has_right_check_digit(number) == is_right


@given(st.from_regex(r"[0-9]{0,10}-?[0-9X]", fullmatch=True))
def test_the_quick_gnd_shape_is_the_documented_one(text):
    documented = r"1\d{7,8}[0-9X]|[47]\d{6}-\d|[1-9]\d{0,7}-[0-9X]|3\d{7}[0-9X]"
    assert bool(gnd.NUMBER.fullmatch(text)) == bool(re.fullmatch(documented, text))
