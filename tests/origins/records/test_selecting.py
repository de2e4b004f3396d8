"""--where, numbers with decimals, and what the summary says."""

import io
import json
from unittest.mock import patch

import pytest
from support import GND, PREFIXES, UNDER_GND, A, B, C, S, T, as_file, register

import beacon2rdf
from beacon2rdf import OptionError

TABLE = f"gnd,status,kind\n{A},new,person\n{B},old,person\n{C},,place\n"


def notes(data, **options):
    return beacon2rdf.write(beacon2rdf.extract(as_file(data), meta=UNDER_GND, **options), io.BytesIO()).notes[2:]


@pytest.mark.parametrize(
    ("where", "kept"),
    [
        ({"status": "new"}, [A]),
        (["status=new", "Status=old"], [A, B]),
        ({"status": ["new", ""], "kind": "person"}, [A]),
        (["status="], [C]),
    ],
)
def test_all_names_must_match_and_any_of_their_values(where, kept):
    assert register(TABLE, where=where) == ([f"{number} {number}" for number in kept], {})


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (TABLE, {"where": ["status"]}),
        (TABLE, {"records": "row"}),
        (PREFIXES + f"gnd:{A} rdfs:seeAlso t:a .", {"where": {"a": "b"}}),
    ],
)
def test_a_selection_is_never_ignored(data, options):
    with pytest.raises(OptionError, match=r"--where|--records"):
        register(data, **options)


def test_the_summary_counts_what_was_not_selected_and_names_what_was_not_used():
    assert notes(TABLE, where={"status": "new"}) == ("left out: 2 records not selected by --where", "not used: kind")


def test_an_item_that_was_not_selected_is_not_counted_as_a_record():
    authors = [{"gnd": number, "public": public} for number, public in [(A, "yes"), (B, "no"), (C, "no")]]
    data = json.dumps([{"url": f"{T}a", "authors": authors}])
    assert notes(data, where={"authors.public": "yes"}) == ("left out: 2 values not selected by --where",)


def test_the_summary_counts_the_units_inside_an_internal_one():
    name = '<did><persname source="GND" authfilenumber="{}"/></did>'.format
    internal = f'<c audience="internal"><c>{name(B)}</c></c>'
    data = f"<ead><archdesc><dsc><c>{name(A)}</c>{internal}</dsc></archdesc></ead>"
    assert notes(data) == ('left out: 2 elements under audience="internal"',)


@pytest.mark.parametrize("in_memory", [1, 100])
def test_the_summary_counts_identifiers_on_several_records(in_memory):
    data = f"gnd,target\n{A},a\n{B},b\n{GND}{A},c\n{A},d\n"
    with patch("beacon2rdf.bulk.repeated_keys.IN_MEMORY_KEYS", in_memory):
        assert notes(data) == (f"on several records: 1 identifier, such as {A}",)


def test_a_record_with_two_targets_is_one_record():
    assert notes(f'[{{"gnd": "{A}", "url": ["{T}a", "{T}b"]}}]') == ("with several targets: 1 record",)


@pytest.mark.parametrize(
    ("written", "read"),
    [("17.0 18.0", "17 18"), ("17.0 18", "17 18"), ("17.0 17", "17.0 17"), ("17.0 18.1", "17.0 18.1")],
)
def test_the_whole_column_decides_about_decimals(written, read):
    first, last = written.split()
    data = f"gnd,target\n{A}.0,{first}\n" + "k.A.,\n" * 5000 + f"{C},{last}\n"
    assert register(data)[0] == sorted(f"{number} {page}" for number, page in zip((A, C), read.split(), strict=True))


def test_a_cited_source_does_not_take_a_publisher_s_own_ids():
    data = f"nr,data source,url\n17,VIAF,{T}a\n"
    assert register(data, meta={"PREFIX": S}, columns="source=nr,target=url")[0] == [f"{S}17 a"]


def test_a_type_speaks_only_of_its_own_column():
    data = f"person,place,place_type,url\n{A},1,geonames,{T}a\n"
    assert register(data, columns="source=person,target=url")[0] == [f"{A} a"]


@pytest.mark.parametrize(
    "link",
    [
        "opac.htm?query=nid%3D{}&method=simpleSearch",
        "opac/simpleSearch?query=nid={}",
        "opac/showFullRecord?currentResultId=nid%3D{}%26any&currentPosition=0",
    ],
)
def test_a_catalogue_link_spells_a_gnd_number_and_can_still_be_a_target(link):
    url = "https://portal.dnb.de/" + link.format(A)
    assert register(f"gnd\n{url}\n")[0] == [f"{A} {A}"]
    assert register(f"gnd,name,url\n{A},Anna,{url}\n", meta={"PREFIX": GND})[0] == [f"{A} {url} Anna"]
