import json

import pytest
from support import GND, A, B, T, refused_register, register

import beacon2rdf

PEOPLE = [
    {"name": "Anna", "gnd": A, "url": T + "1", "born": {"name": "Köln", "gnd": "4031483-2"}, "works": [{"name": "W"}]},
    {"name": "Berta", "gnd": int(B), "url": T + "2", "works": []},
]
BY_KEY = {"a": PEOPLE[0], "b": PEOPLE[1]}
SHAPES = {
    "array": json.dumps(PEOPLE, indent=1),
    "object of objects": json.dumps(BY_KEY),
    "array under a key": json.dumps({"count": 2, "meta": {"page": 1}, "tags": ["x"], "results": PEOPLE}),
    "array under two keys": json.dumps({"header": {"status": 0}, "response": {"found": 2, "docs": PEOPLE}}),
    "array under the only key": json.dumps({"response": {"docs": PEOPLE}}),
    "objects under a key": json.dumps({"persons": BY_KEY}),
    "lines": "".join(json.dumps(person) + "\r\n\n" for person in PEOPLE),
    "utf-16": json.dumps(PEOPLE, ensure_ascii=False).encode("utf-16"),
    "byte order mark": json.dumps(PEOPLE).encode("utf-8-sig"),
}


@pytest.mark.parametrize("data", SHAPES.values(), ids=SHAPES)
def test_records_are_found_in_each_shape(data):
    assert register(data, meta={"PREFIX": GND}) == ([f"{A} 1 Anna", f"{B} 2 Berta"], {})


def test_a_file_may_be_one_record():
    assert register(json.dumps(PEOPLE[0]), meta={"PREFIX": GND})[0] == [f"{A} 1 Anna"]


def test_the_key_of_a_record_is_a_field():
    assert register(json.dumps(BY_KEY), columns="source=gnd,target=_key")[0] == [f"{A} a", f"{B} b"]


def test_a_list_of_several_authorities_gives_ours():
    data = json.dumps([{"sameAs": [{"id": "http://viaf.org/viaf/1"}, {"id": GND + A}], "url": [T + "1", T + "2"]}])
    assert register(data, meta={"PREFIX": GND}) == ([f"{A} 1", f"{A} 2"], {})


def test_a_key_that_first_comes_late_can_be_told():
    data = '{"nr": 1}\n' * 3000 + json.dumps({"nr": 2, "ids": {"gnd": A}})
    assert register(data, columns="source=ids.gnd,target=nr")[0] == [f"{A} 2"]


def test_two_lists_of_records_are_not_chosen_between():
    message = refused_register(json.dumps({"persons": PEOPLE, "places": [{"gnd": "4031483-2"}]})).message
    assert "persons (2), places (1); choose with --records persons or --records places" in message


@pytest.mark.parametrize("persons", [PEOPLE, BY_KEY, {"a": PEOPLE[0]}, PEOPLE[0]])
def test_records_names_a_list_or_an_object(persons):
    data = json.dumps({"data": {"persons": persons, "places": PEOPLE[1:]}})
    assert register(data, meta={"PREFIX": GND}, records="data.persons")[0][0] == f"{A} 1 Anna"


@pytest.mark.parametrize(
    ("data", "line"), [('[{"gnd": "1"},\n{"gnd": ', 2), ('{"a": 1}\n{"a": 1}\n{a}\n', 3), ('[{"a":1},\n7]', 2)]
)
def test_broken_json_is_refused_with_its_line(data, line):
    assert refused_register(data).line == line


def test_a_finding_has_its_record_s_line(tmp_path):
    (tmp_path / "a.jsonl").write_text(f'{{"gnd": "{A}"}}\n{{"gnd": "{B}"}}\n{{"gnd": "x"}}\n')
    with beacon2rdf.extract(tmp_path / "a.jsonl", meta={"PREFIX": GND, "TARGET": T}) as dump:
        assert (len(list(dump)), [finding.line for finding in dump.findings]) == (2, [3])
