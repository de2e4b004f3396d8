"""From triples and tables to BEACON."""

import io
import json
import subprocess
import zipfile

import openpyxl
import pytest
import rdflib
from support import (
    EXAMPLE_DUMPS,
    EXAMPLES,
    GND,
    HEADER,
    LABEL,
    SEE_ALSO,
    S,
    T,
    converted,
    extracted,
    link_lines,
    numbered_dump,
    read_all,
    round_trip_faults,
    run,
)

import beacon2rdf
from beacon2rdf import DumpError, Link
from beacon2rdf.io.rdf_formats import RDF_FORMATS

PREFIXES = f"""@prefix s: <{S}> . @prefix t: <{T}> .
@prefix gnd: <{GND}> . @prefix dcterms: <http://purl.org/dc/terms/> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> . @prefix skos: <http://www.w3.org/2004/02/skos/core#> .
@prefix void: <http://rdfs.org/ns/void#> . @prefix dcat: <http://www.w3.org/ns/dcat#> .
@prefix foaf: <http://xmlns.com/foaf/0.1/> .
"""


def fields_of(dump):
    return dict(line[1:].split(": ", 1) for line in dump.partition("\n\n")[0].splitlines())


def written(links, meta=None, **options):
    output = io.BytesIO()
    summary = beacon2rdf.write(beacon2rdf.Dump(meta, links), output, **options)
    return output.getvalue().decode(), summary.counts


@pytest.mark.parametrize("syntax", RDF_FORMATS)
def test_every_syntax_is_recognised_by_content_and_gives_the_dump_back(syntax):
    data = (EXAMPLES / "letters.txt").read_text()
    assert extracted(converted(data, syntax))[0] == converted(data, "beacon").decode()


@pytest.mark.parametrize("dump", EXAMPLE_DUMPS, ids=lambda path: path.name)
def test_the_examples_go_round(dump):
    assert round_trip_faults(dump.read_bytes())[1] == []


def test_a_whole_dump(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")
    data = (
        PREFIXES
        + f"gnd:118607626 foaf:page <{T}gnd_118607626.html> ."
        + f"gnd:118540238 foaf:page <{T}gnd_118540238.html> ."
    )
    data += f'<{T}gnd_118607626.html> rdfs:label "Entry"@en . <{T}gnd_118540238.html> rdfs:label "Entry" .'
    assert extracted(data)[0] == (
        f"#FORMAT: BEACON\n#PREFIX: {GND}\n#TARGET: {T}gnd_{{ID}}.html\n#RELATION: http://xmlns.com/foaf/0.1/page\n"
        "#LINK: http://xmlns.com/foaf/0.1/page\n#MESSAGE: Entry\n#TIMESTAMP: 1970-01-02T00:00:00Z\n\n"
        "118540238\n118607626\n"
    )


@pytest.mark.parametrize(
    ("targets", "pattern", "tokens"),
    [
        ([GND + "4056366-2", GND + "4056366-3"], GND + "{ID}", ["4056366-2", "4056366-3"]),
        ([T + "x/1/view", T + "y/2/view"], T + "{+ID}/view", ["x/1", "y/2"]),
        ([T + "K%C3%B6ln", T + "x%2Fy"], T + "{ID}", ["Köln", "x/y"]),
        ([T + "p?id=10&a=1", T + "p?id=11&a=1"], T + "p?id={ID}&a=1", ["10", "11"]),
        ([T + "x", "https://example.net/y|z"], None, [T + "x", "https://example.net/y%7Cz"]),
        (
            ["http://a.example.org/x", "http://a.example.net/x"],
            None,
            ["http://a.example.org/x", "http://a.example.net/x"],
        ),
    ],
)
def test_patterns_are_cut_where_an_identifier_begins(targets, pattern, tokens):
    dump = written(Link(S + source, SEE_ALSO, target) for source, target in zip("ab", targets, strict=True))[0]
    assert (fields_of(dump).get("TARGET"), link_lines(dump)) == (pattern, [f"a||{tokens[0]}", f"b||{tokens[1]}"])


def test_patterns_are_inferred_from_all_links():
    links = [Link(f"{S}a/{n}", SEE_ALSO, f"{T}{n}") for n in range(3000)] + [Link(S + "b/1", SEE_ALSO, T + "1")]
    dump = written(links)[0]
    assert (fields_of(dump)["PREFIX"], set(read_all(dump)[0])) == (S + "{+ID}", set(links))


def test_lines_are_sorted_by_source():
    assert link_lines(converted(HEADER + "ab\na|x\nb\n", "beacon").decode()) == ["a|x", "ab", "b"]


@pytest.mark.parametrize("to", ["beacon", "beacon-xml"])
def test_text_stays_text(to):
    sources = [S + "%23PREFIX:x", S + "%22a%22", S + "%2C", S + "FORMAT%3A%20BEACON", S + "%3D" * 7]
    links = [Link(source, SEE_ALSO, T + "x", "a|b\n#TARGET: <c>") for source in sources] + [
        Link(S + "z", SEE_ALSO, T + "z")
    ]
    dump, counts = written(links, {"NAME": "x\n#PREFIX: http://example.net/"}, to=to)
    again, read = read_all(dump)
    assert {link.source for link in again} == {*sources, S + "z"}
    assert again[0].label == ("a¦b #TARGET: <c>" if to == "beacon" else "a|b #TARGET: <c>")
    assert (read.meta["NAME"], set(counts)) == ("x #PREFIX: http://example.net/", {"text-changed"})


def test_a_label_and_hits_take_two_lines():
    assert link_lines(written([Link(S + "a", SEE_ALSO, T + "a", "Ada", 3)])[0]) == ["a|3", "a|Ada"]


def test_several_predicates_of_one_linkset_become_a_pattern():
    data = (
        HEADER + "#RELATION: http://www.w3.org/2004/02/skos/core#{+ID}\n#MESSAGE: Match\na|exactMatch|x\nb|broadMatch\n"
    )
    dump, faults = round_trip_faults(data)
    assert (link_lines(dump.decode()), faults) == (["a|exactMatch|x", "b|broadMatch"], [])


def test_a_choice_of_predicates_is_listed():
    data = PREFIXES + "s:a skos:exactMatch t:a, t:b ; foaf:page t:c ."
    with pytest.raises(DumpError, match=r"exactMatch \(2\), .*page \(1\)"):
        extracted(data)
    assert link_lines(extracted(data, relation="foaf:page")[0]) == ["a||c"]


def test_blank_nodes_and_ambiguous_labels_are_counted():
    dump, counts = extracted(
        PREFIXES
        + "[] foaf:page t:x . s:a foaf:page t:x, t:y . s:b foaf:page t:x ."
        + 't:x rdfs:label "1st", "2nd" . t:y rdfs:label "P", "Q" .'
    )
    assert (link_lines(dump), counts) == (["a||x", "a|P|y", "a|Q|y", "b||x"], {"no-source": 1, "ambiguous-label": 1})


def test_anyone_s_description_is_read_and_is_no_link():
    description = """[] a dcat:Dataset ; dcterms:title "Theirs"@en ; dcterms:creator [ foaf:name "Desk" ] ;
        dcterms:publisher s:library ; dcat:distribution [ dcat:downloadURL <https://example.org/b.txt> ] ;
        dcterms:accrualPeriodicity <http://purl.org/cld/freq/daily> ; dcterms:modified "2026-01-31" .
        s:library a foaf:Agent ; foaf:name "Library" . s:a dcterms:creator t:a ."""
    dump = extracted(rdflib.Graph().parse(data=PREFIXES + description))[0]
    expected = {
        "NAME": "Theirs",
        "CREATOR": "Desk",
        "INSTITUTION": f"Library <{S}library>",
        "FEED": "https://example.org/b.txt",
        "UPDATE": "daily",
    }
    assert (link_lines(dump), expected.items() <= fields_of(dump).items()) == (["a"], True)


def test_set_wins_over_the_header_file_and_that_over_the_description(tmp_path):
    (tmp_path / "header.txt").write_text("#NAME: By hand\n#CONTACT: desk@example.org\n#ISIL: DE-1\n")
    fields = fields_of(
        extracted(EXAMPLES / "persons.ttl", header=tmp_path / "header.txt", meta={"ISIL": "DE-2", "FEED": ""})[0]
    )
    assert [fields.get(name) for name in ("NAME", "ISIL", "INSTITUTION", "FEED")] == [
        "By hand",
        "DE-2",
        "Example Library",
        None,
    ]


BOOKS = (
    PREFIXES
    + "s:b1 dcterms:creator gnd:118540238, gnd:118607626 . s:b2 dcterms:creator gnd:118540238 ."
    + 's:b1 rdfs:label "Xenien" .'
)


def test_invert_does_not_claim_that_a_book_made_its_author():
    dump = extracted(BOOKS, invert=True)[0]
    assert (fields_of(dump)["RELATION"], link_lines(dump)) == (
        SEE_ALSO,
        ["118540238||b2", "118540238|Xenien|b1", "118607626|Xenien|b1"],
    )
    assert fields_of(extracted(PREFIXES + "s:a skos:broadMatch t:a .", invert=True)[0])["RELATION"].endswith(
        "narrowMatch"
    )


def test_count_makes_a_catalogue_dump():
    dump = extracted(BOOKS + BOOKS, invert=True, count=True, meta={"TARGET": T + "?person={ID}"})[0]
    assert (fields_of(dump)["PREFIX"], link_lines(dump)) == (GND, ["118540238|2", "118607626|1"])
    with pytest.raises(beacon2rdf.OptionError, match="TARGET"):
        extracted(BOOKS, count=True)


def test_a_query_and_a_graph_pick_from_a_file():
    quads = f"<{S}a> <{SEE_ALSO}> <{T}a> <urn:g:1> .\n<{S}b> <{SEE_ALSO}> <{T}b> <urn:g:2> .\n"
    assert link_lines(extracted(quads, graph="urn:g:2")[0]) == ["b"]
    assert link_lines(extracted(quads, query="SELECT ?s ?o { ?s rdfs:seeAlso ?o }")[0]) == ["a", "b"]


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
def test_columns(data, options, lines):
    assert link_lines(extracted(data, **options)[0]) == lines


def test_our_own_csv_comes_back():
    data = HEADER + "#RELATION: owl:sameAs\n#TIMESTAMP: 2026-01-31\na|=1+1|-x|b\nc|5\n"
    assert extracted(converted(data, "csv"), meta={"TIMESTAMP": "2026-01-31"})[0] == converted(data, "beacon").decode()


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


def test_a_dump_that_halves_needs_force(tmp_path):
    dump, old = tmp_path / "beacon.txt", numbered_dump(7)
    dump.write_text(old)
    done = run("extract", EXAMPLES / "persons.ttl", "-o", dump)
    assert (done.returncode, "--force" in done.err, dump.read_text()) == (1, True, old)
    assert run("extract", EXAMPLES / "persons.ttl", "-o", dump, "--force").returncode == 0
    assert len(link_lines(dump.read_text())) == 3


def test_the_reference_implementation_reads_our_output_to_the_same_links(reference, tmp_path):
    for targets in (["1", "2"], ["K%C3%B6ln", "a%2Fb%20c"], ["x/K%C3%B6ln", "y/a%20b"]):
        links = [
            Link(S + "a", SEE_ALSO, T + targets[0], "Müller, N"),
            Link(S + "b", SEE_ALSO, T + targets[1], None, 3),
            Link(S + "c", SEE_ALSO, T + "c"),
        ]
        links = [link._replace(relation="http://www.w3.org/2002/07/owl#sameAs") for link in links]
        (tmp_path / "dump.txt").write_text(written(links)[0])
        output = subprocess.run(
            [reference, "-f", "json", tmp_path / "dump.txt"], capture_output=True, check=True
        ).stdout
        theirs = [json.loads(line) for line in output.splitlines()]
        assert [(link["source"], link["relation"], link["target"], link["annotation"]) for link in theirs] == [
            (*link[:3], link.label or str(link.hits or "")) for link in links
        ]


def test_a_doubtful_pattern_is_reported_once():
    assert extracted(f"source\n{S}a\n", meta={"TARGET": T + "page.html"})[1] == {"pattern-doubt": 1}
