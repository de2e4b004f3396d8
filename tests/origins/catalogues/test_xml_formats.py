from xml.sax.saxutils import escape

import pytest
from support import GND, T

import beacon2rdf
from beacon2rdf import DumpError

A, B = "118540238", "118607626"
MODS = f'<mods><name valueURI="{GND}{A}"/></mods>'


@pytest.fixture
def read(tmp_path):
    def read(*files, prefix=GND, **options):
        for number, text in enumerate(files):
            (tmp_path / f"{number}.xml").write_text(text)
        with beacon2rdf.extract(tmp_path, meta={"PREFIX": prefix, "TARGET": T + "{ID}"}, **options) as dump:
            return {link.target.removeprefix(T): link.hits for link in dump}, set(dump.findings.counts)

    return read


def tei(body, header=""):
    return f"<TEI><teiHeader>{header}</teiHeader><text><body>{body}</body></text></TEI>"


def person(xml_id, number):
    return f'<listPerson><person xml:id="{xml_id}"><idno type="GND">{number}</idno></person></listPerson>'


LETTER = f'<correspDesc><correspAction><persName ref="{GND}{A}"/></correspAction></correspDesc>'
EDITOR = f'<fileDesc><editor ref="{GND}{B}"/></fileDesc>'


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            f'<ead><control><agent identifier="{GND}{B}"/></control><archdesc><dsc><c01><c02>'
            f'<persname source="gnd" identifier="{A}"><part>Anna</part></persname></c02></c01></dsc></archdesc></ead>',
            {A: 1},
        ),
        (
            f'<mei><meiHead><pubStmt><persName auth.uri="{GND}{B}"/></pubStmt></meiHead>'
            f'<music><persName auth="GND" auth.uri="http://d-nb.info/gnd/" codedval="{A}"/></music></mei>',
            {A: 1},
        ),
        (f'<mei><persName authority="GND" dbkey="{A}"/><persName authority="VIAF" dbkey="{B}"/></mei>', {A: 1}),
        (
            f'<l:lido xmlns:l="http://www.lido-schema.org"><l:actorID l:type="local" l:source="GND">{A}</l:actorID>'
            f"<l:administrativeMetadata><l:legalBodyID>{GND}{B}</l:legalBodyID></l:administrativeMetadata></l:lido>",
            {A: 1},
        ),
        (f'<mods><name authorityURI="{GND}" valueURI="{A}"/><topic authority="gnd">Lyrik 1800</topic></mods>', {A: 1}),
        (f"<mets><dmdSec>{MODS}</dmdSec><div><div/></div><dmdSec>{MODS}</dmdSec></mets>", {A: 2}),
        (tei("<p/>", f"{EDITOR}<profileDesc>{LETTER}{LETTER}</profileDesc>"), {A: 2}),
        (tei(f'<p><rs ref="{GND}{B}"/></p>', f"<profileDesc>{LETTER}{LETTER}</profileDesc>"), {A: 1, B: 1}),
        (f"<teiCorpus>{tei('<p>a</p>', f'<profileDesc>{LETTER}</profileDesc>') * 3}</teiCorpus>", {A: 3}),
        (
            '<collection xmlns="info:srw/schema/5/picaXML-v1.0"><record><datafield tag="028A">'
            f'<subfield code="7">gnd/{A}</subfield></datafield></record></collection>',
            {A: 1},
        ),
    ],
    ids=["EAD 3", "MEI 4", "MEI 3", "LIDO", "MODS", "METS", "CMIF", "a letter", "a corpus", "PICA XML"],
)
def test_each_format_counts_its_own_records(read, text, expected):
    assert read(text) == (expected, set())


def test_a_name_from_the_top_means_that_element_alone_with_all_in_it(read):
    text = f'<mods><name valueURI="{GND}{A}"/><subject><name valueURI="{GND}{B}"/></subject></mods>'
    assert read(text, columns="source=name")[0] == {A: 1}
    assert read(text, columns="source=subject")[0] == {B: 1}


def test_what_does_not_count_can_be_named(read):
    text = f'<mods><name valueURI="{GND}{A}"/><recordInfo><source valueURI="{GND}{B}"/></recordInfo></mods>'
    assert read(text, columns="source=recordInfo")[0] == {B: 1}


def test_a_unit_of_a_finding_aid_links_to_its_own_id(read):
    mention = f'<persname source="GND" authfilenumber="{A}"/>'
    text = f'<ead><archdesc><c id="outer"><c id="inner">{mention}</c></c><c id="next">{mention}</c></archdesc></ead>'
    assert set(read(text, columns="target=@id")[0]) == {"inner", "next"}


def test_a_pointer_means_the_entry_of_its_own_file_first(read):
    letters = [tei(f'<rs ref="#p"/>{person("p", number)}') for number in (A, B)]
    assert read(*letters, tei('<rs ref="1.xml#p"/>'), records="TEI") == ({A: 1, B: 2}, set())
    assert read(*letters, tei('<rs ref="#p"/>'), records="TEI") == ({A: 1, B: 1}, {"pointer-doubt"})


def test_a_register_that_each_letter_includes_mentions_nobody(read):
    include = '<include xmlns="http://www.w3.org/2001/XInclude" href="2.xml"/>'
    register = person("a", A).replace("</listPerson>", "") + person("b", B).replace("<listPerson>", "")
    assert read(*[tei(f'<rs key="a"/>{include}')] * 2, register, records="TEI") == ({A: 2}, set())


def oai(number, asked="", token="", content=MODS, status=""):
    request = f'<request resumptionToken="{asked}"/>' if asked else "<request/>"
    header = f"<header {status}><identifier>oai:{number}</identifier></header>"
    record = f"<record>{header}<metadata>{content}</metadata></record>"
    return f"<OAI-PMH>{request}<ListRecords>{record}<resumptionToken>{token}</resumptionToken></ListRecords></OAI-PMH>"


def sru(position, total, content=MODS):
    following = f"<nextRecordPosition>{position + 1}</nextRecordPosition>"
    record = f"<record><recordData>{content}</recordData><recordPosition>{position}</recordPosition></record>"
    size = f"<numberOfRecords>{total}</numberOfRecords>"
    return f"<searchRetrieveResponse>{size}{record}{following}</searchRetrieveResponse>"


LETTER_IN_OAI = tei(f'<rs ref="{GND}{A}"/>').replace("<TEI>", '<TEI xmlns="http://www.tei-c.org/ns/1.0">')


@pytest.mark.parametrize(
    ("pages", "hits", "codes"),
    [
        ([oai(2, "t"), oai(1, token="t")], 2, set()),
        ([oai(1, token="t"), oai(3, "u")], 2, {"maybe-incomplete"}),
        ([oai(2, "t")], 1, {"maybe-incomplete"}),
        ([oai(1), oai(1)], 1, set()),
        ([oai(1, status='status="deleted"'), oai(2)], 1, set()),
        ([oai(1, token="t", content=LETTER_IN_OAI)], 1, {"maybe-incomplete"}),
        ([sru(1, 2), sru(2, 2, escape(MODS))], 2, set()),
        ([sru(1, 2)], 1, {"maybe-incomplete"}),
        ([sru(2, 2)], 1, {"maybe-incomplete"}),
    ],
    ids=lambda value: "",
)
def test_pages_make_one_input_and_a_gap_is_reported(read, pages, hits, codes):
    assert read(*pages) == ({A: hits}, codes)


@pytest.mark.parametrize(
    "answer",
    [
        '<OAI-PMH><error code="badResumptionToken">Expired</error></OAI-PMH>',
        "<searchRetrieveResponse><diagnostics><diagnostic><message>Expired</message></diagnostic></diagnostics>"
        "</searchRetrieveResponse>",
    ],
)
def test_an_error_answer_stops_the_run(read, answer):
    with pytest.raises(DumpError, match=r"1\.xml.*Expired"):
        read(oai(1), answer)
