import itertools
import json
from unittest.mock import patch
from xml.sax.saxutils import escape

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import GND, UNDER_GND, A, B, C, S, T, as_file, refused_register, register

import beacon2rdf

STEPS = st.lists(st.sampled_from("ab"), max_size=3)
VALUES = st.sampled_from([[], [None], [None], [None, None]])
TREES = st.recursive(
    st.fixed_dictionaries({"s": VALUES, "t": VALUES, "l": VALUES}),
    lambda trees: st.fixed_dictionaries(
        {"s": VALUES, "t": VALUES, "l": VALUES, "a": st.lists(trees, max_size=3), "b": st.lists(trees, max_size=2)}
    ),
    max_leaves=12,
)


def numbered(tree, trail, trails):
    """The tree with a text of its own for each value. `trails` gets the list items that each stands in."""
    filled = {}
    for name, items in tree.items():
        filled[name] = []
        for index, item in enumerate(items):
            own = (*trail, (name, index))
            if item is None:
                item = f"v{len(trails)}"
                trails[item] = own
            filled[name].append(item if isinstance(item, str) else numbered(item, own, trails))
    return filled


def as_xml(name, node):
    if isinstance(node, str):
        return f"<{name}>{escape(node)}</{name}>"
    return f"<{name}>{''.join(as_xml(key, item) for key, items in node.items() for item in items)}</{name}>"


def stand_together(first, second):
    """False if the two are in different items of one list."""
    parting = next(((own, other) for own, other in zip(first, second, strict=False) if own != other), None)
    return parting is None or parting[0][0] != parting[1][0]


@settings(max_examples=300)
@given(st.lists(TREES, min_size=1, max_size=3), STEPS, STEPS, STEPS, st.sampled_from(["json", "lines", "xml"]))
def test_no_link_joins_values_from_different_items_of_one_list(trees, to_source, to_target, to_label, syntax):
    trails = {}
    records = numbered({"r": trees}, (), trails)["r"]
    paths = {"source": [*to_source, "s"], "target": [*to_target, "t"], "label": [*to_label, "l"]}
    values = {
        role: [text for text, trail in trails.items() if [name for name, _ in trail[1:]] == path]
        for role, path in paths.items()
    }
    if not all(values.values()):
        return
    data = {
        "json": json.dumps(records),
        "lines": "".join(json.dumps(record) + "\n" for record in [*records, {}]),
        "xml": as_xml("all", {"r": records}),
    }[syntax]
    options = {"columns": {role: ".".join(path) for role, path in paths.items()}, "records": "r" * (syntax == "xml")}

    expected = set()
    for source, target in itertools.product(values["source"], values["target"]):
        if stand_together(trails[source], trails[target]):
            labels = (
                text
                for text in values["label"]
                if all(stand_together(trails[text], trails[end]) for end in (source, target))
            )
            expected.add((S + source, T + target, next(labels, None)))
    with patch("beacon2rdf.origins.records.trees.forest.BATCH_CHARACTERS", 300):
        try:
            with beacon2rdf.extract(as_file(data), meta={"PREFIX": S, "TARGET": T}, **options) as dump:
                links = {(link.source, link.target, link.label) for link in dump}
        except beacon2rdf.DumpError:
            links = set()
    assert links == expected


ONLY_PREFIX = {"PREFIX": GND}
ANNA, BERT = {"gnd": A, "url": T + "a", "name": "Anna"}, {"gnd": B, "url": T + "b", "name": "Bert"}
BOTH = [f"{A} a Anna", f"{B} b Bert"]
BOOK = {
    "@context": "https://example.org/context.jsonld",
    "contribution": [{"agent": {"id": GND + A, "label": "Anna"}}, {"agent": {"id": GND + B}, "role": {"id": "edt"}}],
    "subject": [{"id": GND + C, "label": "Other"}],
    "id": T + "w",
    "title": "Work",
}


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


def bare(person):
    return {name: value for name, value in person.items() if name != "url"}


FOUND = {
    "pages": (lines({"next": S + "2", "results": [ANNA]}, {"next": None, "results": [BERT]}), ONLY_PREFIX, BOTH),
    "pages in an array": (json.dumps([{"page": 1, "title": "P", "items": [ANNA, BERT]}]), ONLY_PREFIX, BOTH),
    "pages by key": (lines({"found": {"p1": ANNA}}, {"found": {"p2": BERT}}), ONLY_PREFIX, BOTH),
    "pages without targets": (
        lines({"page": 1, "results": [bare(ANNA)]}, {"page": 2, "results": [bare(BERT)]}),
        UNDER_GND,
        [f"{A} {A} Anna", f"{B} {B} Bert"],
    ),
    "a wrapper with an identity": (json.dumps({"gnd": C, "url": S, "persons": [ANNA, BERT]}), ONLY_PREFIX, BOTH),
    "a list without identifiers": (json.dumps({"facets": [{"a": 1}], "persons": [ANNA, BERT]}), ONLY_PREFIX, BOTH),
    "a person's relatives": (json.dumps([{**ANNA, "relatives": [BERT, BERT]}]), ONLY_PREFIX, BOTH[:1]),
    "a person's pages": (
        json.dumps([{"gnd": A, "name": "Anna", "pages": [{"url": T + "1", "title": "Letter"}, {"url": T + "2"}]}]),
        ONLY_PREFIX,
        [f"{A} 1 Letter", f"{A} 2 Anna"],
    ),
    "a book's authors": (
        json.dumps([{"url": T + name, "title": name, "authors": [bare(ANNA)]} for name in "vw"]),
        ONLY_PREFIX,
        [f"{A} v v", f"{A} w w"],
    ),
    "one person with typed identifiers": (
        json.dumps({"url": T + "a", "identifiers": [{"scheme": "ISNI", "id": B}, {"scheme": "DE-588", "id": A}]}),
        ONLY_PREFIX,
        [f"{A} a"],
    ),
    "two spellings of one identifier": (
        json.dumps([{"name": "Anna", "sameAs": [{"id": GND + A}, {"id": f"gnd:{A}"}]}]),
        UNDER_GND,
        [f"{A} {A} Anna"],
    ),
    "a type that names no authority": (
        json.dumps([{"type": "person", "value": A, "url": T + "a"}]),
        ONLY_PREFIX,
        [f"{A} a"],
    ),
    "a source beside a named column": (json.dumps([{**ANNA, "source": "Wikidata"}]), ONLY_PREFIX, BOTH[:1]),
    "the other authority": (
        json.dumps([{"url": T + "a", "ids": [{"type": "gnd", "value": A}, {"type": "viaf", "value": "42"}]}]),
        {"PREFIX": "http://viaf.org/viaf/"},
        ["http://viaf.org/viaf/42 a"],
    ),
}


@pytest.mark.parametrize(("data", "meta", "links"), FOUND.values(), ids=FOUND)
def test_records_and_roles_are_found_at_their_level(data, meta, links):
    assert register(data, meta=meta) == (links, {})


TOLD = {
    "a book": (BOOK, "source=contribution.agent.id,target=id,label=title", [f"{A} w Work", f"{B} w Work"]),
    "left-out steps": (BOOK, "source=agent.id+subject.id,target=id", [f"{C} w", f"{A} w", f"{B} w"]),
    "a wrapper's name": ({"name": "All", "persons": [ANNA, BERT]}, "source=gnd,target=url,label=name", BOTH),
    "a wrapper's page": ({"persons": [bare(ANNA)], "nr": 7}, "source=gnd,target=nr", [f"{A} 7"]),
    "like branches": ([{"x": ANNA, "y": BERT, "z": 1}], "source=gnd,target=url,label=name", BOTH),
    "a branch with a gap": ([{"x": ANNA, "y": {"gnd": B}}], "source=gnd,label=name", [f"{A} {A} Anna", f"{B} {B}"]),
    "two lists": (
        [{"id": "w", "authors": [{"gnd": A}], "editors": [{"gnd": B}]}],
        "source=gnd,target=id",
        [f"{A} w", f"{B} w"],
    ),
}


@pytest.mark.parametrize(("data", "columns", "links"), TOLD.values(), ids=TOLD)
def test_told_names_are_paths(data, columns, links):
    assert register(json.dumps(data), columns=columns) == (sorted(links), {})


def test_a_page_number_around_a_list_is_asked_about():
    data = lines({"page": 1, "people": [{"gnd": A}, {"gnd": B}]}, {"page": 2, "people": [{"gnd": C}]})
    assert "--columns source=people.gnd,target=page if TARGET takes page" in refused_register(data).message


def test_files_of_different_shapes_all_give_their_records(tmp_path):
    shapes = [[ANNA], {"persons": [BERT]}, {"places": [{**ANNA, "gnd": C}]}]
    for number, shape in enumerate(shapes):
        (tmp_path / f"{number}.json").write_text(json.dumps(shape))
    assert register(tmp_path, meta=ONLY_PREFIX)[0] == [f"{C} a Anna", *BOTH]


@pytest.mark.parametrize("columns", [None, "source=results.gnd,target=results.url,label=results.name"])
def test_where_asks_about_the_item_that_gives_the_link(columns):
    data = lines({"results": [{**ANNA, "public": True}, {**BERT, "public": False}]}, {"results": []})
    assert register(data, meta=ONLY_PREFIX, columns=columns, where={"public": True})[0] == BOTH[:1]


def test_where_is_about_the_item_that_holds_the_source():
    options = {"columns": "source=agent.id,target=id", "where": {"role.id": "edt"}}
    assert register(lines(BOOK, {**BOOK, "contribution": BOOK["contribution"][:1], "id": "x"}), **options)[0] == [
        f"{B} w",
    ]


def test_a_record_counts_once():
    data = json.dumps([{"authors": [{"gnd": A, "name": "x"}, {"gnd": A}]}, {"authors": [{"gnd": A}]}])
    assert register(data, count=True, columns="source=authors.gnd,label=authors.name")[0] == [f"{A} {A} 2"]
