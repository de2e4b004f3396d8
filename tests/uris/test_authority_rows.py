import io
from pathlib import Path

import pytest

from beacon2rdf import extract, read, validate
from beacon2rdf.uris.authorities import AUTHORITIES, BY_PREFIX, authority_spelt_in, canonical, identify

SPELLINGS = {
    "isni": [
        "0000 0001 2099 9104",
        "ISNI: 0000 0001 2099 9104",
        "isni.org/isni/0000%200001%202099%209104",
        "https://isni.oclc.org/xslt/DB=1.2/CMD?ACT=SRCH&IKT=8006&TRM=ISN%3A0000000120999104",
    ],
    "lcnaf": [
        "n  79003362 ",
        "n79-3362",
        "(DLC)n  79003362//r94",
        "https://lccn.loc.gov/n79003362",
        "info:lccn/n79003362",
        "n  79003362 /AC/r91",
    ],
    "lcsh": ["sh 85054380", "(DLC)sh85-54380", "https://id.loc.gov/authorities/subjects/sh85054380.html"],
    "idref": ["https://www.idref.fr/026895528", "(IdRef)026895528"],
    "bnf": ["FRBNF119052699", "11905269", "11905269k", "https://catalogue.bnf.fr/ark:/12148/cb11905269k"],
    "ulan": [
        "http://vocab.getty.edu/ulan/500115493-agent",
        "http://www.getty.edu/vow/ULANFullDisplay?subjectid=500115493",
    ],
    "tgn": ["http://vocab.getty.edu/page/tgn/7012886", "tgn:7012886"],
    "ror": ["ror.org/03YRM5C26"],
}
# Identifiers that others have published.
IN_USE = {
    "isni": "0000000528931015 0000000531699229 0000000419368139 0000000109403744 0000000048095185 0000000084120907",
    "lcnaf": "n78890351 n78039510",
    "lcsh": "sh2002006576 sj96004895 sj96006364",
    "idref": "082349983 067065791 083420592 02734004X 099757427 077449681 026927608 069774331 033702462",
    "bnf": "cb11888092r cb11907966z cb119329384 cb12012722c cb14122678c cb120083695 cb12519986q cb12321484k",
    "ulan": "500202846",
    "tgn": "1023371 7011179",
    "aat": "300011154 300198841",
    "ror": "01k4yrm29 03ths8210",
}


@pytest.mark.parametrize("authority", AUTHORITIES, ids=BY_PREFIX)
def test_a_row_agrees_with_itself_and_with_the_manual(authority):
    uri = authority.uri_of(authority.example)
    assert (identify(uri), canonical(uri), authority_spelt_in(uri)) == ((authority, authority.example), uri, authority)
    assert authority.wrong_check_digits([authority.example]) == []
    assert {authority.read(text) for text in authority.printed(authority.example)} <= {authority.example}
    manual = (Path(__file__).parents[2] / "docs/identifiers.md").read_text(encoding="utf-8")
    names = ", ".join(f"`{name}`" for name in authority.names)
    assert f"| {authority.title} | `{authority.pattern}` | `{authority.example}` | {names} |" in manual


@pytest.mark.parametrize(("prefix", "text"), [(prefix, text) for prefix, own in SPELLINGS.items() for text in own])
def test_an_identifier_is_read_in_any_spelling(prefix, text):
    assert BY_PREFIX[prefix].read(text.strip()) == BY_PREFIX[prefix].example


@pytest.mark.parametrize(
    ("prefix", "wrong"),
    [("isni", "0000000120999105"), ("idref", "026895529"), ("bnf", "cb11905269m"), ("ror", "03yrm5c27")],
)
def test_a_wrong_check_digit_is_advice_in_a_dump_and_a_warning_in_a_register(prefix, wrong):
    meta = {"PREFIX": BY_PREFIX[prefix].pattern, "TARGET": "http://example.com/{ID}"}
    report = validate(io.BytesIO(f"{wrong}\nNone\n".encode()), meta=meta, strict=True)
    assert (report.ok, report.counts["identifier-doubt"]) == (True, 2)
    dump = extract(io.BytesIO(f"{prefix}\n{wrong}\n".encode()), meta=meta)
    assert (len(list(dump)), dict(dump.findings.counts)) == (1, {"check-digit": 1})


@pytest.mark.parametrize("prefix", IN_USE)
def test_identifiers_in_use_are_well_formed_and_have_the_right_check_digit(prefix):
    identifiers = IN_USE[prefix].split()
    assert list(map(BY_PREFIX[prefix].read, identifiers)) == identifiers
    assert BY_PREFIX[prefix].wrong_check_digits(identifiers) == []


def test_a_printed_isni_in_a_dump_gives_its_uri_and_passes_strict():
    data = b"#PREFIX: https://isni.org/isni/\n#TARGET: http://example.com/{ID}\n\n0000 0001 2099 9104||a\n"
    assert [link.source for link in read(io.BytesIO(data), strict=True)] == ["https://isni.org/isni/0000000120999104"]


@pytest.mark.parametrize("prefix", ["https://catalogue.bnf.fr/ark:/12148/", "https://catalogue.bnf.fr/ark:/12148/cb"])
def test_the_start_of_a_bnf_identifier_may_stand_in_prefix(prefix):
    dump = extract(io.BytesIO(b"bnf\nFRBNF11905269\n"), meta={"PREFIX": prefix, "TARGET": "http://example.com/{ID}"})
    assert [link.source for link in dump] == ["https://catalogue.bnf.fr/ark:/12148/cb11905269k"]
