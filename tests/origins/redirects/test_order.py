from hypothesis import given
from hypothesis import strategies as st

from beacon2rdf.origins.redirects.collector import RedirectCollector

NODES = st.sampled_from("abcdef")


def resolved(pairs):
    collector = RedirectCollector()
    for old, new in pairs:
        collector.add(("gnd", old), ("gnd", new)) if new else collector.add_deletion(("gnd", old))
    return collector.resolved()


@given(st.lists(st.tuples(NODES, st.none() | NODES), max_size=9), st.randoms())
def test_the_order_of_the_rows_changes_nothing(pairs, random):
    assert resolved(pairs) == resolved(random.sample(pairs, len(pairs)))
