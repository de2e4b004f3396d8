import random
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import little_memory

from beacon2rdf.bulk import sorting
from beacon2rdf.bulk.sorting import SortedLines
from beacon2rdf.bulk.spool import Spool


@given(st.lists(st.lists(st.text("abö𝔘", max_size=2))))
def test_lines_come_sorted_and_each_once(pieces):
    with little_memory(), Spool() as spool:
        lines = SortedLines(spool)
        for piece in pieces:
            lines.add(piece)
        assert [line for piece in lines for line in piece] == sorted({line for piece in pieces for line in piece})


@pytest.mark.parametrize("alphabet", ["0123456789X-\x1f", "019QX_-\x1fa"])
def test_short_lines_of_digits_sort_as_any_others_do(alphabet):
    chance = random.Random(22)
    chunks = [
        ["".join(chance.choices(alphabet, k=chance.randint(0, longest))) for _ in range(5)]
        for longest in chance.choices([2, 16, 18], k=400)
    ]
    with Spool() as spool, patch.multiple(sorting, RUN_BYTES=2000, _PACKED_PER_RUN=100):
        ordered = sorting.SortedLines(spool)
        for chunk in chunks:
            ordered.add(chunk)
        assert [line for lines in ordered for line in lines] == sorted({line for chunk in chunks for line in chunk})


@pytest.mark.parametrize("last", ["7", "a word"])
def test_digits_that_fill_no_packed_run_come_sorted_and_each_once(last):
    chunks = [[str(number * 37 % 500) for number in range(start, start + 50)] for start in range(0, 900, 50)] + [[last]]
    with Spool() as spool, patch.multiple(sorting, RUN_BYTES=2000):
        ordered = sorting.SortedLines(spool)
        for chunk in chunks:
            ordered.add(chunk)
        assert [line for lines in ordered for line in lines] == sorted({line for chunk in chunks for line in chunk})
