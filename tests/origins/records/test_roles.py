import re
import shlex

import pytest
from support import GND, UNDER_GND, A, B, S, T, refused_register, register

from beacon2rdf import OptionError

ONLY_PREFIX = {"PREFIX": GND}
FOUND = {
    "a year is no own id": (f"gnd,name,birth_year\n{A},Anna,1749\n", UNDER_GND, [f"{A} {A} Anna"]),
    "a place is no own id": (f"GND-Nr;Ort\n{A};Köln\n{B};Wien\n", UNDER_GND, [f"{A} {A}", f"{B} {B}"]),
    "another authority is no own id": (f"viaf,gndId\n{B},{A}\n", UNDER_GND, [f"{A} {A}"]),
    "the plain name wins": (f"gnd_father,GND\n{B},{A}\n", UNDER_GND, [f"{A} {A}"]),
    "urls that fit TARGET": (f"nr,gnd,x\n5,{A},{T}p\n", UNDER_GND, [f"{A} p"]),
    "a TARGET that names the authority": (f"id,gnd\n7,{A}\n", {**UNDER_GND, "TARGET": T + "gnd/"}, [f"{A} gnd/{A}"]),
    "surname and forename": (
        f"Titel,Vorname,Nachname,gnd\nDr.,Anna,Muster,{A}\n",
        UNDER_GND,
        [f"{A} {A} Muster, Anna"],
    ),
    "a count in words is none": (f"gnd,Anzahl\n{A},viele\n", UNDER_GND, [f"{A} {A}"]),
    "the named url": (f"gnd,wikidata,URL\n{A},http://wikidata.org/entity/Q1,{T}p\n", ONLY_PREFIX, [f"{A} p"]),
    "a query's label": (f"item,itemLabel,gnd\n{T}q,Anna,{A}\n", ONLY_PREFIX, [f"{A} q Anna"]),
    "no header, late source": (f"Anna,{T}p,{A}\n", ONLY_PREFIX, [f"{A} p"]),
    "a first row with a known word": (f"{A},link\n{B},p\n", UNDER_GND, [f"{A} link", f"{B} p"]),
    "an empty target column": (f"gnd,target\n{A},\n", UNDER_GND, [f"{A} {A}"]),
    "an unknown authority's name": (
        f"id,rism,url\n1,0000,{T}p\n",
        {"PREFIX": "http://rism.online/"},
        ["http://rism.online/0000 p"],
    ),
    "viaf beside an id": (
        f"id,VIAF,url\n1,42,{T}p\n",
        {"PREFIX": "http://viaf.org/viaf/"},
        ["http://viaf.org/viaf/42 p"],
    ),
    "a concordance": (f"id,name,gnd\n7,Anna,{A}\n", {"PREFIX": S, "TARGET": GND}, [f"{S}7 {GND}{A} Anna"]),
    "two plain columns": (f"source2,o\n{S}a,x1\n", {"TARGET": T}, [f"{S}a x1"]),
    "a source that comes late": ("gnd,name\n" + ",N\n" * 5000 + f"{A},Anna\n", UNDER_GND, [f"{A} {A} Anna"]),
}


@pytest.mark.parametrize(("data", "meta", "links"), FOUND.values(), ids=FOUND)
def test_names_and_values_decide_together(data, meta, links):
    assert register(data, meta=meta)[0] == links


def test_row_numbers_are_never_taken_for_gnd_numbers():
    assert register(f"id,name,gnd,url\n17,Anna,{A},{T}p\n", meta={}) == ([f"{A} p Anna"], {"prefix-assumed": 1})


def test_a_target_column_that_starts_late_is_still_one():
    links, counts = register("gnd,target\n" + f"{A},\n" * 5000 + f"{B},p\n")
    assert (links, counts) == ([f"{B} p"], {"no-target": 5000})


@pytest.mark.parametrize(
    ("data", "meta", "readings"),
    [
        (f"Nr;GND;Name\n17;{A};Anna\n", UNDER_GND, [f"{A} 17 Anna", f"{A} {A} Anna"]),
        (f"gnd,the person\n{A},anna-muster\n", UNDER_GND, [f"{A} anna-muster", f"{A} {A}"]),
        (f"gnd,text,image\n{A},{T}p,{T}i\n", ONLY_PREFIX, [f"{A} p", f"{A} i"]),
        (f"sender,addressee\n{A},{B}\n", UNDER_GND, [f"{A} {A}", f"{B} {B}"]),
    ],
)
def test_two_readings_are_offered_and_each_offer_works(data, meta, readings):
    offers = re.findall(r"--columns ('[^']*'|[\w=+,]*\w)", refused_register(data, meta=meta).message)
    assert [register(data, meta=meta, columns=shlex.split(offer)[0])[0][0] for offer in offers] == readings


def test_unnamed_names_are_labels_and_doubted():
    assert register(f"{A}\tAnna Muster\n") == ([f"{A} {A} Anna Muster"], {"column-doubt": 1})


@pytest.mark.parametrize(
    "columns",
    [
        {"source": "gnd", "target": 1, "label": "Name, voll"},
        "source=3,target=NR,label=name, voll",
        ["target", "label", "source"],
    ],
)
def test_columns_are_told_by_name_number_or_position(columns):
    assert register(f'Nr,"Name, voll",GND,hits\n17,Anna,{A},3\n', columns=columns) == ([f"{A} 17 Anna"], {})


@pytest.mark.parametrize("columns", ["target=a", "source=a,source=b", "source=a,colour=b", "source=", {"label": "a"}])
def test_senseless_columns_are_wrong_usage(columns):
    with pytest.raises(OptionError, match="--columns"):
        register("a,b\n", columns=columns)


def test_a_told_target_that_is_empty_throughout_is_refused():
    assert "empty throughout" in refused_register(f"gnd,nr\n{A},\n", columns="source=gnd,target=nr").message


def test_records_that_give_no_link_say_what_they_hold():
    assert "name (Anna)" in refused_register("id,name\n17,Anna\n").message
