import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

from beacon2rdf.model.columns import column_to_text, column_with_text, known_matches, text_to_column, without_rows

READINGS = [
    len,
    list,
    lambda column: (column[0], column[-1], column[len(column) // 2], column[1:]),
    lambda column: ("a" in column, column.count("a"), column.index(column[-1])),
    lambda column: (column == ["a"], column != ["a"], column == list(column), column == column_with_text(column)),
    lambda column: list(reversed(column)),
    lambda column: pickle.loads(pickle.dumps(column)),
    lambda column: column_to_text(without_rows(column, [0])),
]


@given(st.lists(st.text("aö", max_size=2), min_size=1, max_size=5))
def test_a_column_reads_as_its_list_does(values):
    for read in READINGS:
        assert read(text_to_column("\n".join(values))) == read(values)
        assert read(column_with_text(values)) == read(values)


def test_a_column_cannot_be_changed_behind_its_text():
    with pytest.raises(TypeError):
        text_to_column("a\nb")[0] = "c"


def test_what_all_values_match_still_holds_for_fewer():
    assert known_matches(without_rows(text_to_column("1\n2", ["[0-9]"]), [0])) == {"[0-9]"}
