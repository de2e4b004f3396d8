import io
import json

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import GND, HEADER, A, B, S, T, as_file, converted, link_lines, run

import beacon2rdf

OLD = HEADER + "#NAME: Old\n#TIMESTAMP: 2025-01-01\na|One\nb|Two\nc\n"
NEW = HEADER + "#NAME: New\n#TIMESTAMP: 2026-01-01\nd\nb|Zwei\na|One\n"
ITEMS = "#FORMAT: BEACON\n#PREFIX: http://www.wikidata.org/entity/\n"


@pytest.fixture
def dumps(tmp_path):
    (tmp_path / "old.txt").write_text(OLD)
    (tmp_path / "new.txt").write_text(NEW)
    return tmp_path / "old.txt", tmp_path / "new.txt"


def test_each_change_has_a_line(dumps):
    done = run("diff", *dumps)
    assert (done.returncode, done.out.splitlines()) == (
        1,
        [
            f'~ {S}b → {T}b "Two" is now "Zwei"',
            f"- {S}c → {T}c",
            f"+ {S}d → {T}d",
            '#NAME: "Old" is now "New"',
            "1 link added, 1 removed, 1 changed; 1 meta field changed",
        ],
    )
    assert [link["change"] for link in json.loads(run("diff", *dumps, "--json").out)["links"]] == [
        "changed",
        "removed",
        "added",
    ]


def test_order_patterns_and_syntax_do_not_count(dumps):
    in_full = f"#NAME: Old\n{S}c||{T}c\n{S}b|Two|{T}b\n{S}a|One|{T}a\n".encode()
    for same in (in_full, converted(OLD, "beacon-xml")):
        done = run("diff", dumps[0], "-", stdin=same)
        assert (done.returncode, done.out) == (0, "no difference\n")


def test_trouble_is_status_2(dumps):
    assert run("diff", dumps[0], "missing.txt").returncode == 2
    assert run("diff", *dumps, "--only", "added", "-o", dumps[1]).returncode == 2
    assert dumps[1].read_text() == NEW


@pytest.mark.parametrize(("only", "line"), [("added", "d"), ("removed", "c")])
def test_the_added_or_removed_links_are_written_as_a_dump(dumps, only, line):
    assert link_lines(run("diff", *dumps, "--only", only, "--to", "beacon").out) == [line]


LINKS = st.dictionaries(
    st.tuples(st.sampled_from("abcd"), st.sampled_from("xyz")), st.sampled_from(["", "A", "B", "3"])
)


@given(LINKS, LINKS)
def test_the_changes_are_those_of_the_sets_of_links(old, new):
    def dump(links):
        return as_file(HEADER + "".join(f"{source}|{text}|{target}\n" for (source, target), text in links.items()))

    with beacon2rdf.diff(dump(old), dump(new)) as difference:
        changed = sum(old[link] != new[link] for link in old.keys() & new.keys())
        expected = len(new.keys() - old.keys()), len(old.keys() - new.keys()), changed
        assert (difference.added, difference.removed, difference.changed) == expected


def test_commands_for_wikidata_have_the_decoded_value_and_a_reference():
    dump = f"{ITEMS}#TARGET: {T}\n#FEED: https://example.org/b.txt\n#TIMESTAMP: 2026-12-22\nQ1||Köln\nQ2||a/*b\n"
    output = io.BytesIO()
    summary = beacon2rdf.convert(as_file(dump), output, to="quickstatements", property="P1234")
    reference = 'S854\t"https://example.org/b.txt"\tS813\t+2026-12-22T00:00:00Z/11'
    assert output.getvalue().decode() == f'Q1\tP1234\t"Köln"\t{reference}\n'
    assert summary.counts["no-statement"] == 1


def test_a_gnd_dump_goes_to_wikidata_only_by_a_concordance(tmp_path):
    dump, options = f"#PREFIX: {GND}\n#TARGET: {T}\n{A}||goethe\n{B}||schiller\n".encode(), ["--property", "P1"]
    refused = run("-", "--to", "quickstatements", *options, stdin=dump)
    assert (refused.returncode, refused.out, "--via" in refused.err) == (1, "", True)
    (tmp_path / "items.txt").write_text(f"{ITEMS}#TARGET: {GND}\nQ5879||{A}\n")
    done = run("-", "--to", "quickstatements", *options, "--via", tmp_path / "items.txt", stdin=dump)
    assert done.out == 'Q5879\tP1\t"goethe"\n'


def test_no_removal_is_written_for_wikidata(dumps):
    done = run("diff", *dumps, "--only", "removed", "--to", "quickstatements", "--property", "P1")
    assert (done.returncode, done.out) == (2, "")


def test_one_link_may_have_more_labels_than_one_piece_holds(tmp_path):
    labels = [f"label {number:05}" for number in range(9000)]
    for name, own in (("old", labels[1:]), ("new", labels)):
        (tmp_path / name).write_text(HEADER + "".join(f"a|{label}\n" for label in own))
    (change,) = json.loads(run("diff", tmp_path / "old", tmp_path / "new", "--json").out)["links"]
    assert [[texts["label"] for texts in change[side]] for side in ("old", "new")] == [labels[1:], labels]
