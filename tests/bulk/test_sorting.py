from hypothesis import given
from hypothesis import strategies as st
from support import little_memory

from beacon2rdf.bulk.sorting import SortedLines
from beacon2rdf.bulk.spool import Spool


@given(st.lists(st.lists(st.text("abö𝔘", max_size=2))))
def test_lines_come_sorted_and_each_once(pieces):
    with little_memory(), Spool() as spool:
        lines = SortedLines(spool)
        for piece in pieces:
            lines.add(piece)
        assert [line for piece in lines for line in piece] == sorted({line for piece in pieces for line in piece})
