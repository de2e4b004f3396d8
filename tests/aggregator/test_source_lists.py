import pytest
from sites import HarvestedSite
from support import HEADER, numbered_dump, run

import beacon2rdf


def names_of(site, lines):
    site.sources.write_text("\n".join(lines))
    return [result.name for result in beacon2rdf.harvest(site.sources, index=site.index)]


@pytest.fixture
def plain(web, tmp_path):
    site = HarvestedSite(web, tmp_path)
    site.sources = tmp_path / "sources.txt"
    for folder in "ab":
        (web.folder / folder).mkdir()
        site.publish(f"{folder}/beacon.txt", numbered_dump(2))
    (tmp_path / "our-site.txt").write_text(numbered_dump(3))
    return site


def test_short_names_are_unique_and_depend_on_their_own_line_alone(plain, web):
    a, b = (f"{web.url}/{folder}/beacon.txt" for folder in "ab")
    (name_of_b,) = names_of(plain, ["# Lexicons", "", f"{b}  # the second"])
    names = names_of(plain, [a, "our-site.txt", b, a])
    assert (names[1:], len(set(names))) == (["our-site", name_of_b], 3)
    assert names_of(plain, [b, "our-site.txt", a]) == names[::-1]
    assert [name for name, *_ in plain.statuses()] == names[::-1]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("our-site.txt\nftp://example.org/a.txt\n", "sources.txt:2"),
        ("#NAME: A dump\n" + numbered_dump(2), "looks like a dump"),
        ("<html>Not found</html>", "HTML"),
    ],
)
def test_what_is_no_list_is_refused(plain, text, told):
    plain.sources.write_text(text)
    done = run("harvest", plain.sources, "--index", plain.index)
    assert (done.returncode, told in done.err, plain.index.exists()) == (1, True, False)


def test_toml_is_recognised_under_any_name(plain):
    assert names_of(plain, ["# Ours", "[ours]", 'path = "our-site.txt"']) == ["ours"]


def test_a_swapped_link_is_reported_and_a_new_label_is_not(site):
    site.publish("a", numbered_dump(10, start=1))
    site.publish("b", HEADER + "n0|A label\nn1\nn2\nn3\n")
    assert site.harvest() == (0, [["a", "10", "+1/-1", "0", "updated"], ["b", "4", "0", "0", "updated"]])
    site.publish("a", numbered_dump(12, start=2))
    assert run("harvest", site.sources, "--index", site.index).err == "a: 3 links added, 1 removed\n"


def test_python_gets_a_failure_as_a_result(site):
    site.publish("a", "<html>")
    results = beacon2rdf.harvest(site.sources, index=site.index)
    assert [(row.name, row.status, row.links, bool(row.error)) for row in results] == [
        ("a", "failed", 10, True),
        ("b", "unchanged", 4, False),
    ]


def test_a_table_is_a_source_whatever_its_name(plain):
    assert names_of(plain, ['base = "urn:x:"', "[title]", 'path = "our-site.txt"']) == ["title"]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ('licence = "x"', "no key 'licence'; the nearest is 'license'"),
        ('[a]\npath = "x"\nkeyword = "y"', "[a]: there is no key 'keyword'; the nearest is 'keywords'"),
        ('[a]\npath = "x"\nannotate = "both"', "[a]: --annotate takes targets or links"),
        ('base = "https://example.org/graph"', "base must end in a slash"),
    ],
)
def test_a_mistake_names_its_table_and_the_way_out(plain, text, told):
    plain.sources.write_text(text)
    assert told in run("harvest", plain.sources, "--index", plain.index).err
