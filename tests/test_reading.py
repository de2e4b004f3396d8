"""The reading rules that cases.toml has no case for, and the Python face of the reader."""

import bz2
import gzip
import lzma

import pytest
from support import EXAMPLES, GND, HEADER, SEE_ALSO, S, T, as_file, codes, numbered_dump, read_all

import beacon2rdf
from beacon2rdf import DumpError, Link, OptionError

CLEAN = (
    f"#FORMAT: BEACON\n#PREFIX: {GND}\n#TARGET: {T}{{ID}}\n#NAME: Größe; Maß\n\n118540238|Müller, Name\n118607626|12\n"
)
AS_CELLS = f'#FORMAT: BEACON;;\n#PREFIX: {GND};;\n#TARGET: {T}{{ID}};;\n"#NAME: Größe; Maß";;\n;;\n'
SAVED = {
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be", "cp1252")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "cr cr lf": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "dos end of file": CLEAN + "\x1a",
    "tabs": CLEAN.replace("|", "\t"),
    "semicolons": AS_CELLS + "118540238;Müller, Name;\n118607626;12;\n",
    "commas": AS_CELLS.replace(";;", ",,") + '118540238,"Müller, Name",\n118607626,12,\n',
    "padded lines": AS_CELLS + "118540238|Müller, Name;;\n118607626|12;;\n",
    "quoted lines": "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
    "warning above": "<br />\n<b>Notice</b>: Undefined index<br />\n" + CLEAN,
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip twice": gzip.compress(gzip.compress(CLEAN.encode())),
    **{
        f"{kind.__name__} in two streams": kind.compress(CLEAN[:40].encode()) + kind.compress(CLEAN[40:].encode())
        for kind in (gzip, bz2, lzma)
    },
}


@pytest.mark.parametrize("data", SAVED.values(), ids=SAVED)
def test_a_dump_reads_the_same_however_it_was_saved(data):
    links, dump = read_all(data)
    assert dump.meta["NAME"] == "Größe; Maß"
    assert links == [
        Link(GND + "118540238", SEE_ALSO, T + "118540238", "Müller, Name"),
        Link(GND + "118607626", SEE_ALSO, T + "118607626", hits=12),
    ]


def refusal(data, **options):
    with pytest.raises(DumpError) as caught:
        read_all(data, **options)
    return caught.value


@pytest.mark.parametrize("kind", [gzip, bz2, lzma], ids=lambda kind: kind.__name__)
def test_a_damaged_archive_stops_the_run(kind):
    whole = kind.compress(numbered_dump(3000).encode())
    for damaged in (whole[:-5], whole[:20] + bytes(30) + whole[50:], whole + b"junk"):
        assert refusal(damaged).code in ("cut-off", "not-beacon", "no-usable-links")
    assert refusal(whole[:-5]).code == "cut-off"


@pytest.mark.parametrize(
    ("data", "looks"),
    [
        ("\n \n", "empty"),
        ("Internal Server Error\n", "server's message"),
        ("Not found: http://example.org/beacon.txt\n", "server's message"),
        ("Error:500\n", "server's message"),
        ('{"error": "gone"}', "JSON"),
        ('<?xml version="1.0"?><Error><Code>NoSuchKey</Code></Error>', "starts with 'Error'"),
        ("<html><pre>\n" + HEADER + "a\n</pre>", "HTML page"),
        ("@prefix a: <http://example.org/> .", "RDF"),
        (b"PK\x03\x04" + bytes(50), "workbook"),
        (bytes(range(256)) * 4, "binary"),
        ("# only a remark\n", "no meta line"),
    ],
)
def test_what_is_no_dump_is_refused_with_what_it_looks_like(data, looks):
    error = refusal(data)
    assert (error.code, looks in error.message) == ("not-beacon", True), error


@pytest.mark.parametrize(
    ("header", "missing"),
    [(f"#PREFIX: {S}", "no TARGET"), (f"#TARGET: {T}", "no PREFIX;"), ("", "no PREFIX or TARGET")],
)
def test_the_missing_field_is_named(header, missing):
    assert missing in refusal(f"#FORMAT: BEACON\n{header}\n1\n2\n").message


def test_a_named_encoding_is_used_and_held_to():
    data = (HEADER + "a|Müller\n").encode("mac-roman")
    assert read_all(data, encoding="mac-roman")[0][0].label == "Müller"
    error = refusal(data, encoding="utf-8")
    assert (error.code, error.line) == ("encoding", 4)
    with pytest.raises(OptionError):
        read_all(data, encoding="rot13")


def test_a_stray_byte_does_not_garble_the_rest_of_its_line():
    links, dump = read_all(HEADER.encode() + "a|Größe ".encode() + b"\x96\n" + "b|„Maß“\n".encode("cp1252"))
    assert ([link.label for link in links], dump.findings.counts) == (["Größe –", "„Maß“"], {"encoding": 2})


def test_only_lf_and_cr_end_a_line():
    assert [link.label for link in read_all(HEADER + "a|1\x852\u20283\x0c4\n")[0]] == ["1 2 3 4"]


def test_nfkc_can_be_turned_off():
    data = HEADER + "ﬁ|E=mc²\n"
    assert read_all(data)[0][0][2:4] == (T + "fi", "E=mc2")
    assert read_all(data, nfkc=False)[0][0][2:4] == (T + "%EF%AC%81", "E=mc²")
    assert (codes(data), codes(HEADER + " a \t|x²\n")) == ({"normalized": 1}, {})


def test_header_spellings():
    data = f"#prefix={S}\n# Target : {T}\n#ABOUT http://example.org/\n#DATE: 2023/07/20\n"
    data += "# Name of this file\n#ISIL: DE-1\na\n"
    assert dict(read_all(data)[1].meta) == {
        "PREFIX": S,
        "TARGET": T,
        "HOMEPAGE": "http://example.org/",
        "ISIL": "DE-1",
        "TIMESTAMP": "2023-07-20",
    }


def test_link_wins_over_relation_and_set_over_both():
    data = HEADER + "#RELATION: owl:sameAs\n#LINK: foaf:page\na\n"
    links, dump = read_all(data)
    assert (links[0].relation, dump.findings.counts) == ("http://xmlns.com/foaf/0.1/page", {"repeated-field": 1})
    assert read_all(data, meta={"relation": "rdfs:seeAlso"})[0][0].relation == SEE_ALSO


def test_set_replaces_a_field_before_it_is_checked():
    assert read_all(f"#PREFIX: {S}\n#TARGET: {T}{{BAD}}\na\n", meta={"TARGET": T})[0][0].target == T + "a"


def test_a_second_header_is_an_error_only_if_it_changes_links():
    assert (
        len(read_all(HEADER + f"a\n\ufeff#FORMAT: BEACON\n#TARGET: {T}\n#RELATION: {SEE_ALSO}\n#NAME: x\nb\n")[0]) == 2
    )
    error = refusal(numbered_dump(5000) + "\ufeff#PREFIX: http://example.net/\nb\n")
    assert (error.code, error.line) == ("late-header", 5004)


def test_announced_target_tokens():
    assert read_all(f"#PREFIX: {S}\n#TARGET: {T}{{TARGETID}}\na|x\n")[0][0].target == T + "x"
    both = read_all(HEADER + f"#TARGETPREFIX: {T}p/\na\nb|1|c/d\n")[0]
    assert [link.target for link in both] == [T + "a", T + "p/c/d"]


def test_a_url_that_fits_is_not_encoded_again():
    assert read_all(HEADER + f"{S}K%C3%B6ln\n")[0][0][:3] == (S + "K%C3%B6ln", SEE_ALSO, T + "K%C3%B6ln")


def test_two_lines_run_together_are_doubted():
    data = HEADER + "".join(f"n{n}|Name\n" for n in range(200)) + "a|Name b|Other name\n"
    assert codes(data) == {"column-doubt": 1}


def test_columns_skip_and_are_checked():
    assert read_all(HEADER + "x|a|L|more\n", columns=["-", "source", "label"])[0] == [
        Link(S + "a", SEE_ALSO, T + "a", "L")
    ]
    with pytest.raises(OptionError, match="must name source"):
        read_all(HEADER, columns=["label"])


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (HEADER + "a|" + "x" * 65535 + "\n", {}),
        (HEADER + "#NAME: x\n" * 120_000, {}),
        (numbered_dump(1000), {"max_size": 1000}),
        (HEADER + "#MESSAGE: " + "{label}" * 5000 + "\na|" + "x" * 60_000, {}),
    ],
    ids=["line", "header", "input", "template"],
)
def test_limits(data, options):
    assert refusal(data, **options).code == "too-large"


def test_the_longest_line_is_read():
    assert len(read_all(HEADER + "a|" + "x" * 65534 + "\r\n")[0][0].label) == 65534


def test_findings_are_counted_exactly_and_kept_by_the_hundred():
    findings = read_all(HEADER + "a\n" + "|x\n" * 500)[1].findings
    assert (findings.counts, len(findings)) == ({"no-source": 500}, 100)
    assert str(next(iter(findings))) == "<stream>:5: error: there is no source identifier [no-source]"


def test_strict_fails_on_a_warning():
    assert "duplicate" in refusal(HEADER + "a\na\n", strict=True).message


def test_links_can_be_read_once():
    with beacon2rdf.read(EXAMPLES / "persons.txt") as dump:
        assert len(list(dump)) == 3
        with pytest.raises(OptionError, match="once"):
            list(dump)


def test_links_are_streamed():
    file = as_file(numbered_dump(200_000))
    with beacon2rdf.read(file) as dump:
        next(iter(dump))
        assert file.tell() < 200_000


XML = f'<beacon prefix="{S}" target="{T}">\n'


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "iso-8859-1"])
def test_xml_in_its_declared_encoding(encoding):
    data = f'<?xml version="1.0" encoding="{encoding}"?><!-- x -->{XML}<link source="a" annotation="ü|"/></beacon>'
    assert read_all(data.encode(encoding))[0][0].label == "ü|"


def test_xml_findings_have_their_line_however_far_down():
    data = XML + "".join(f'<link source="n{n}"/>\n' for n in range(70_000)) + "<link/>\n<other/></beacon>"
    assert [(finding.line, finding.code) for finding in read_all(data)[1].findings] == [
        (70_002, "no-source"),
        (70_003, "stray-text"),
    ]
