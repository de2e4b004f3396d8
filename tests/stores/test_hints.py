import pytest
from support import EXAMPLES, HEADER, as_file, numbered_dump, run

import beacon2rdf


def test_a_new_graph_for_a_known_dump_is_pointed_out(tmp_path):
    def notes(name, start):
        return beacon2rdf.load(as_file(numbered_dump(10, f"{HEADER}#FEED: {name}\n", start)), store=tmp_path).notes

    assert (
        notes("http://example.org/d", 0)
        == notes("http://example.org/d", 1)
        == notes("http://example.org/other", 50)
        == ()
    )
    (note,) = notes("https://example.org/d", 2)
    assert all(words in note for words in ("http://example.org/d#dump", "--graph", "harvest"))


@pytest.mark.parametrize(
    "text", [(EXAMPLES / "sources.toml").read_text(), "a.txt\ndumps/b.txt\n", "https://example.org/a\n"]
)
def test_a_list_of_sources_leads_to_harvest(tmp_path, text):
    assert "beacon2rdf harvest" in run("load", "-", "--store", tmp_path, stdin=text.encode()).err
