from contextlib import closing

import pytest
from sites import HarvestedSite
from support import GND, A, B, C, T

from beacon2rdf.aggregator.index.name_search import NameSearch
from beacon2rdf.aggregator.index.providers import SourceFilter
from beacon2rdf.aggregator.lookup.link_index import LinkIndex

HEADER = f"#PREFIX: {GND}\n#TARGET: {T}\n"
DUMPS = {
    "a": f"{A}|Müller, Jörg\n{B}|Łukasz Weiß-Øst\n{C}|Müller, Anna\n",
    "b": f"#MESSAGE: {{label}} in the lexicon\n{A}|Jörg Müller (1901-1980)\n",
    "c": f"{A}|Portrait in oil|1\n{A}|Portrait in ink|2\n",
    "d": f"{A}|Biography\n{B}|Biography\n4056366-2|Biography\n",
    "e": f"#FORMAT: PND-BEACON\n#MESSAGE: {{hits}} letters\n{C}|3|Müller, Anna\n118549553|2|Herder, J. G.\n",
    "namesakes": "200000001|Hans Meier\n200000002|Hans Meier\n200000003|Annabel Lee\n",
    "many": "".join(f"{100_000_000 + n}|Schmidt, {'x' * (n % 7)}Name {n}\n" for n in range(1000))
    + "300000000|Schmidt\n",
}


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    site = HarvestedSite(None, folder := tmp_path_factory.mktemp("names"))
    for name, data in DUMPS.items():
        (folder / name).write_text(HEADER + data)
    site.sources.write_text("".join(f'[{name}]\npath = "{name}"\n' for name in DUMPS))
    assert site.harvest()[0] == 0
    return site.index


def search(index, text, **choice):
    with closing(NameSearch(index)) as names:
        matches, has_more = names.find(text, SourceFilter(**choice))
    return [match.uri.removeprefix(GND) for match in matches], has_more


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        ("jorg müller", [A]),
        ("MUELLER,JÖRG", [A]),
        ("mu\u0308ller", [C, A]),
        ("ost lukasz weiss", [B]),
        ("herder", ["118549553"]),
        ("Müller, J", [A]),
        ("Müller, M", []),
        ("mül anna", []),
        ("lukas", [B]),
        ("Hans Meier", ["200000001", "200000002"]),
        ("jörg anna", []),
        ("lexicon", []),
        ("biography", []),
        ("' OR 1=1 -- \" * \0", []),
    ],
)
def test_a_name_is_found_whatever_its_case_accents_and_order(index, text, numbers):
    assert search(index, text) == (numbers, False)


def test_the_closest_of_many_matches_comes_first(index):
    numbers, has_more = search(index, "schmidt")
    assert (numbers[0], len(numbers), has_more) == ("300000000", 50, True)


def test_a_search_keeps_to_the_chosen_sources(index):
    assert search(index, "müller", excluded={"a", "b"}) == ([C], False)


@pytest.mark.parametrize(("number", "name"), [(A, "Müller, Jörg"), (B, "Łukasz Weiß-Øst"), ("4056366-2", "")])
def test_the_usual_name_is_no_title_and_no_stock_label(index, number, name):
    with closing(LinkIndex(index)) as links:
        assert links.find(number).name == name


def test_a_whole_word_comes_before_a_beginning(index):
    assert search(index, "anna") == ([C, "200000003"], False)
