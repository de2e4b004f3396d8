import pytest
from support import GND, A, B, T, refused_register, register

IDNO = f'<idno type="gnd">{A}</idno>'


def tei(body, wrapper="listPerson"):
    return f'<TEI xmlns="http://www.tei-c.org/ns/1.0"><text><{wrapper}>{body}</{wrapper}></text></TEI>'


@pytest.mark.parametrize(
    ("names", "label"),
    [
        (
            "<persName><forename>J.</forename><forename>W.</forename><nameLink>von</nameLink><surname>G</surname></persName>",
            "G, J. W. von",
        ),
        ('<persName><surname>M</surname><surname type="birth">B</surname><forename>A</forename></persName>', "M, A"),
        ("<persName>Anna\n  <surname>Mu<hi>s</hi>ter</surname><note>a painter</note></persName>", "Anna Muster"),
        ("<persName><forename>Karl</forename><genName>V.</genName></persName>", "Karl V."),
        ("<persName/><persName>First</persName><persName>Second</persName>", "First"),
        ('<persName>First</persName><persName type="main">Main</persName><persName type="reg">R</persName>', "Main"),
    ],
)
def test_the_label_is_the_preferred_or_first_name(names, label):
    assert register(tei(f'<person xml:id="p">{names}{IDNO}</person>')) == ([f"{A} p {label}"], {})


def test_an_identifier_given_twice_is_one_link():
    assert register(tei(f'<person xml:id="p" corresp="#x gnd:{A}"><persName ref="{GND}{A}"/>{IDNO}</person>')) == (
        [f"{A} p"],
        {},
    )


def test_a_place_inside_a_place_is_a_record_of_its_own():
    inner = f'<place xml:id="b"><placeName ref="{GND}{B}">B</placeName></place>'
    data = tei(
        f'<place xml:id="a"><placeName>A</placeName>{inner}<country ref="{GND}4011882-4"/>{IDNO}</place>', "listPlace"
    )
    assert register(data)[0] == [f"{A} a A", f"{B} b B"]


def test_a_work_s_author_is_not_the_work():
    data = tei(f'<bibl xml:id="w"><author ref="{GND}{B}"/><title>Faust</title>{IDNO}</bibl>', "listBibl")
    assert register(data)[0] == [f"{A} w Faust"]


def test_a_file_s_root_may_be_the_record_in_its_declared_encoding():
    data = f'<?xml version="1.0" encoding="ISO-8859-1"?><!--{"x" * 5000}-->'
    data += f'<org xml:id="o"><orgName>Köln</orgName>{IDNO}</org>'
    assert register(data.encode("latin-1"))[0] == [f"{A} o Köln"]


def test_a_typed_idno_can_be_the_target():
    data = tei(f'<person xml:id="p">{IDNO}<idno type="URL">{T}x</idno></person>')
    assert register(data, meta={"PREFIX": GND}, columns="source=identifiers,target=idno.URL")[0] == [f"{A} x"]


@pytest.mark.parametrize(
    ("data", "meta", "cause"),
    [
        (
            tei(f'<person xml:id="p">{IDNO}<idno type="viaf">1</idno></person>'),
            {},
            f"{GND} (1), http://viaf.org/viaf/ (1)",
        ),
        (tei(f'<person xml:id="p">{IDNO}</person>'), {"PREFIX": GND}, "--set TARGET"),
        (tei(f"<person>{IDNO}</person>"), {}, "no record"),
        (tei(f'<person xml:id="p">{IDNO}</person>')[:-9], {}, "malformed"),
        ('<!DOCTYPE TEI [<!ENTITY e "x">]>' + tei("&e;"), {}, "declares entities"),
    ],
)
def test_what_is_missing_is_named(data, meta, cause):
    assert cause in refused_register(data, meta=meta).message
