import io
import json
import zipfile

import openpyxl
import pytest
from support import (
    GND,
    HEADER,
    LABEL,
    S,
    T,
    converted,
    extracted,
    link_lines,
)

import beacon2rdf
from beacon2rdf import DumpError

ROWS = [["118540238", 'Müller; "A", B', f"{T}x"], ["11850553X", "", f"{T}y"]]


LINES = ["11850553X||y", '118540238|Müller; "A", B|x']


BINDINGS = [
    {
        "id": {"type": "literal", "value": a},
        "label": {"type": "literal", "value": b},
        "target": {"type": "uri", "value": c},
    }
    for a, b, c in ROWS
]


XML_ROWS = "".join(
    f'<result><binding name="id"><literal>{a}</literal></binding><binding name="label"><literal>{b}</literal></binding>'
    f'<binding name="target"><uri>{c}</uri></binding></result>'
    for a, b, c in ROWS
)


SEMICOLONS = "Our people in 2026;;\r\n;;\r\n ID ;Annotation;TARGET\r\n"


SEMICOLONS += f'118540238.0;"Müller; ""A"", B";{T}x\r\n\r\n11850553X;;{T}y\r\n'


def xlsx(rows):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


def ods(rows):
    def cells(row):
        return "".join(
            f'<table:table-cell office:value-type="string"><text:p>{cell}</text:p></table:table-cell>' for cell in row
        )

    spaces = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    table = "".join(f"<table:table-row>{cells(row)}</table:table-row>" for row in rows)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        sheet = f'<table:table table:name="A">{table}</table:table>'
        body = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
        archive.writestr("content.xml", f"<office:document-content {spaces}>{body}</office:document-content>")
    return file.getvalue()


TABLES = {
    "json": json.dumps({"head": {"vars": ["id", "label", "target"]}, "results": {"bindings": BINDINGS}}),
    "xml": '<sparql xmlns="http://www.w3.org/2005/sparql-results#"><head><variable name="id"/><variable name="label"/>'
    f'<variable name="target"/></head><results>{XML_ROWS}</results></sparql>',
    "sparql tsv": "?id\t?label\t?target\n" + "".join(f'"{a}"\t{json.dumps(b)}\t<{c}>\n' for a, b, c in ROWS),
    "tsv": "".join("\t".join(row) + "\n" for row in [["source", "label", "target"], *ROWS]),
    **{f"semicolons in {name}": SEMICOLONS.encode(name) for name in ("utf-8-sig", "utf-16", "cp1252")},
    "announced separator": "sep=;\n" + SEMICOLONS,
    "xlsx": xlsx(
        [["Our people"], [], [None, "Source", "Label", "Target"], [None, 118540238, *ROWS[0][1:]], [], [None, *ROWS[1]]]
    ),
    "ods": ods([["source", "label", "target"], *ROWS]),
}


@pytest.mark.parametrize("data", TABLES.values(), ids=TABLES)
def test_a_table_gives_the_same_dump_however_it_was_saved(data):
    assert link_lines(extracted(data, meta={"PREFIX": GND})[0]) == LINES


@pytest.mark.parametrize(
    ("data", "options", "lines"),
    [
        (f"{S}a,{T}x\n{S}b,{T}y\n", {}, ["a||x", "b||y"]),
        (f"Person,Page\n{S}a,{T}x\n", {}, ["a||x"]),
        (f"3,x,{S}a\n", {"columns": ["hits", "-", "source"], "meta": {"TARGET": T}}, ["a|3"]),
        (
            f"GND\n118540238\n{GND}118607626\n",
            {"meta": {"PREFIX": GND, "TARGET": T + "{ID}.html"}},
            ["118540238", "118607626"],
        ),
        (f"id,count\n{GND}118540238,12.0\n", {"meta": {"TARGET": T}}, ["118540238|12"]),
        ("id;hits\n1;1.200\n2;1 200\n", {"meta": {"PREFIX": S, "TARGET": T}}, ["1|1200", "2|1200"]),
        (f"source,target\n{S}a,{T}x\n", {"invert": True}, ["x||a"]),
    ],
)
def test_columns_are_found_by_name_or_position(data, options, lines):
    assert link_lines(extracted(data, **options)[0]) == lines


@pytest.mark.parametrize(
    "data",
    [
        "id\n118540238\n1.18E+08\n",
        "id;x\n118540238;\n1,18E+08;\n",
        xlsx([["id"], [118540238], [1.2345678901234567e18]]),
    ],
    ids=["csv", "decimal comma", "xlsx"],
)
def test_lost_digits_are_reported_with_their_row(data):
    with beacon2rdf.extract(
        io.BytesIO(data if isinstance(data, bytes) else data.encode()), meta={"PREFIX": GND, "TARGET": T}
    ) as dump:
        assert [link.source for link in dump] == [GND + "118540238"]
        assert [(finding.line, finding.code) for finding in dump.findings] == [(3, "lost-digits")]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (TABLES["json"][:-30], "cut off"),
        (TABLES["xml"][: TABLES["xml"].rindex("<result>")], "cut off"),
        (f'<{S}a> <{LABEL}> "cut', "not valid"),
        (converted(HEADER + "a\nb\n", "rdfxml")[:-12], "not valid"),
        (f'source,target\n{S}a,"{T}x\n', "close its quotes"),
        ("source,target\n1,2\n", "--set PREFIX"),
        (f"source\n{S}a\n", "no target column"),
        ("<html><body>Gone</body></html>", "HTML page"),
        (HEADER + "a\n", "convert --to beacon"),
        (TABLES["xlsx"][:200], "workbook"),
        ("", "empty"),
    ],
    ids=range(11),
)
def test_bad_input_is_refused_with_its_cause(data, cause):
    with pytest.raises(DumpError, match=cause):
        extracted(data)
