from collections import Counter

from hypothesis import given
from hypothesis import strategies as st
from support import little_memory

from beacon2rdf.bulk.column_table import ColumnTable
from beacon2rdf.bulk.joining import parts_to_join
from beacon2rdf.bulk.spool import Spool

keys = st.lists(st.integers(0, 60).map(str), max_size=6)


@given(st.lists(st.tuples(keys, keys, st.booleans()), max_size=8))
def test_each_row_is_in_one_part_with_all_others_of_its_key(stretches):
    with little_memory(), Spool() as spool:
        tables, expected = [ColumnTable(spool), ColumnTable(spool)], Counter()
        for stretch, (left, right, are_alike) in enumerate(stretches):
            for side, own in enumerate([left, left if are_alike else right]):
                tables[side].append(own, [f"{side} {stretch}"] * len(own), stretch=stretch)
                expected.update((key, f"{side} {stretch}") for key in own)
        parts = [
            [row for table in part for columns in table for row in zip(*columns, strict=True)]
            for part in parts_to_join(tables[:1], tables[1:], spool)
        ]
    assert Counter(row for part in parts for row in part) == expected
    assert sum(len({key for key, _ in part}) for part in parts) == len({key for key, _ in expected})
