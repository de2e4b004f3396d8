import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from beacon2rdf.uris import gnd
from beacon2rdf.uris.authorities import GND


@pytest.mark.parametrize(
    ("number", "is_right"),
    [("118540238", True), ("11850553X", True), ("4056366-2", True), ("118540239", False), ("4056366-3", False)],
)
def test_a_wrong_check_digit_is_noticed(number, is_right):
    assert GND.wrong_check_digits([number]) == ([] if is_right else [0])


@given(st.from_regex(r"[0-9]{0,10}-?[0-9X]", fullmatch=True))
def test_the_quick_gnd_shape_is_the_documented_one(text):
    documented = r"1\d{7,8}[0-9X]|[47]\d{6}-\d|[1-9]\d{0,7}-[0-9X]|3\d{7}[0-9X]"
    assert bool(gnd.NUMBER.fullmatch(text)) == bool(re.fullmatch(documented, text))


@given(st.lists(st.from_regex(gnd.NUMBER, fullmatch=True)))
def test_check_digits_of_a_column_follow_the_rule_for_one(numbers):
    def is_right(number):
        rest = sum(int(digit) * weight for weight, digit in enumerate(reversed(number[:-1].rstrip("-")), 2)) % 11
        return number[-1] == "0123456789X"[rest if "-" in number else -rest % 11]

    assert GND.wrong_check_digits(numbers) == [row for row, number in enumerate(numbers) if not is_right(number)]
