import sqlite3
from collections import Counter
from contextlib import closing
from unittest.mock import patch

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import GND, A, B, C, T, run

from beacon2rdf.aggregator.index import clusters as joins

WD, VIAF = "http://www.wikidata.org/entity/", "http://viaf.org/viaf/"


@pytest.fixture
def joined(site):
    def harvest(same_as=(), **dumps):
        for name, data in dumps.items():
            site.publish(name, data)
        tables = (
            f'[{name}]\nurl = "{site.web.url}/{name}"\n' + "same-as = true\n" * (name in same_as) for name in dumps
        )
        site.sources.write_text("".join(tables))
        done = run("harvest", site.sources, "--index", site.index, "--force")
        assert done.returncode == 0
        return done.err

    return harvest


def under(prefix, *lines, target=T):
    return f"#PREFIX: {prefix}\n#TARGET: {target}\n" + "".join(f"{line}\n" for line in lines)


def test_any_identifier_of_a_cluster_finds_the_links_of_all(site, joined):
    dumps = {
        "gnd": under(GND, f"{A}||page", f"{B}||page", f"{B}||old", C),
        "wd": under("https://www.wikidata.org/wiki/", "Q1"),
        "merged": under(GND, f"{B}||{A}", target="http://d-nb.info/gnd/"),
        "concordance": f"#FORMAT: BEACON\n{WD}Q1||{GND}{A}\n{WD}Q1||{VIAF}7\n",
    }
    joined(["merged", "concordance"], **dumps)
    for identifier in (A, B, "Q1", "7", WD + "Q1"):
        assert sorted(site.targets(identifier)) == [("gnd", T + "old"), ("gnd", T + "page"), ("wd", T + "Q1")]
    assert site.targets(C) == [("gnd", T + C)]
    joined(["merged"], **dumps)
    assert [name for name, _ in site.targets("Q1")] == ["wd", "concordance", "concordance"]


def test_a_cluster_past_the_cap_is_reported_and_not_joined(site, joined):
    bad = under(WD, *(f"Q{number}||{A}" for number in range(60)), f"Q99||{B}", target=GND)
    said = joined(["bad"], gnd=under(GND, A, B), wd=under(WD, "Q1"), bad=bad)
    assert "a cluster of 61 identifiers; more than 50 are not joined [cluster-too-large]" in said
    assert [site.targets(name) for name in (A, "Q1", "Q99")] == [[("gnd", T + A)], [("wd", T + "Q1")], [("gnd", T + B)]]


def test_a_bare_number_is_the_gnd_s_or_else_that_of_the_largest_pattern(site, joined):
    joined(
        gnd=under(GND, A),
        lobid=under("https://lobid.org/gnd/", A),
        small=under("http://example.org/a/", A, "4711"),
        viaf=f"#FORMAT: BEACON\n{VIAF}{A}||{T}1\n{VIAF}4711||{T}2\n{VIAF}1||{T}3\n",
    )
    assert [name for name, _ in site.targets(A)] == ["gnd", "lobid"]
    assert (site.targets("4711"), site.targets(VIAF + A)) == ([("viaf", T + "2")], [("viaf", T + "1")])


@given(st.lists(st.tuples(st.integers(0, 14), st.integers(0, 14))))
def test_the_report_and_the_look_up_agree_on_what_is_past_the_cap(pairs):
    with closing(sqlite3.connect(":memory:")) as db, patch.object(joins, "MOST_JOINED", 3):
        db.execute("CREATE TABLE joins (source, uri, other, PRIMARY KEY (source, uri, other)) WITHOUT ROWID")
        rows = {(str(a), str(b)) for pair in pairs for a, b in (pair, pair[::-1]) if a != b}
        db.executemany("INSERT INTO joins VALUES (1, ?, ?)", rows)
        reported = Counter(dict(joins.oversized_clusters(db)))
        refused = {uri for uri, _ in rows if joins.cluster_of(db, [1], [uri]) is None}
    assert (reported.total(), set(reported) <= refused) == (len(refused), True)
