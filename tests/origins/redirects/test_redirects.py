import gzip
import json

import pymarc
import pytest
from support import GND, A, B, C, T, link_lines, read_all, run

from beacon2rdf import DumpError

OLD, DNB = "185808069", "https://d-nb.info/standards/elementset/dnb#"
SAME_AS = "http://www.w3.org/2002/07/owl#sameAs"
DUMP = f"#FORMAT: BEACON\n#PREFIX: {GND}\n#TARGET: {T}{{ID}}\n\n{OLD}\n{B}\n"
MONTHLY = json.dumps([{"@id": GND + OLD, f"{DNB}canonicalUri": [{"@value": GND + A}]}])


def marc():
    numbers = [("a", f"(DE-588){A}"), ("z", f"(DE-588){OLD}"), ("z", f"(DE-588a){B}")]
    fields = [pymarc.Field("035", pymarc.Indicators(" ", " "), [pymarc.Subfield(*pair)]) for pair in numbers]
    return pymarc.Record(leader="00000nz  a2200000nc 4500", fields=fields).as_marc()


FORMS = {
    "monthly.jsonld.gz": gzip.compress(MONTHLY.encode()),
    "lobid.jsonl": json.dumps({"id": GND + A, "deprecatedUri": [GND + OLD], "oldAuthorityNumber": [f"(DE-588a){B}"]}),
    "record.ttl": f'<{GND}{A}> <{DNB}deprecatedUri> "{GND}{OLD}"; <{SAME_AS}> <{GND}{OLD}> .',
    "same-as.nt": f"<{GND}{OLD}> <{SAME_AS}> <{GND}{A}> .\n",
    "records.mrc": marc(),
    "plain.tsv": f"{OLD}\t{A}\n",
    "spreadsheet.csv": f"alt;neu\n185.808.069;{A},0\n",
    "turned.csv": f"new,old\n{A},{OLD}\n",
    "dump.txt": f"#FORMAT: BEACON\n#PREFIX: {GND}\n#TARGET: {GND}\n{OLD}||{A}\n",
}


def written(path, data):
    path.write_bytes(data.encode() if isinstance(data, str) else data)
    return path


@pytest.mark.parametrize("name", FORMS)
def test_each_form_changes_the_identifier_and_not_the_page(name, tmp_path):
    links, dump = read_all(DUMP, redirects=written(tmp_path / name, FORMS[name]))
    assert [(link.source, link.target) for link in links] == [(GND + A, T + OLD), (GND + B, T + B)]
    assert dump.findings.counts == {"merged-identifier": 1}


@pytest.mark.parametrize(
    ("name", "data", "told"),
    [
        ("cut.jsonld", MONTHLY[:-9], "cut off"),
        ("cut.jsonld.gz", FORMS["monthly.jsonld.gz"][:-9], "ends too early"),
        ("cut.tsv", f"{C}\t{A}\n{OLD}\t1185", "ends inside"),
        ("page.txt", "<html><body>Not found</body></html>", "no redirect.*(HTML|web page)"),
        ("other.nt", f"<{GND}{A}> <{SAME_AS}> <http://viaf.org/viaf/1> .\n", "gnd to viaf"),
    ],
)
def test_a_file_that_is_cut_off_or_holds_no_redirect_is_refused(name, data, told, tmp_path):
    with pytest.raises(DumpError, match=told):
        read_all(DUMP, redirects=written(tmp_path / name, data))


def test_a_rewritten_dump_keeps_the_old_number_as_its_target_token(tmp_path):
    done = run("-", "--to", "beacon", "--redirects", written(tmp_path / "r.jsonld", MONTHLY), stdin=DUMP.encode())
    assert link_lines(done.out) == [f"{A}||{OLD}", B]


def test_validate_gives_the_line_and_the_new_number(tmp_path):
    done = run("validate", "-", "--json", "--redirects", written(tmp_path / "r.jsonld", MONTHLY), stdin=DUMP.encode())
    (finding,) = (row for row in json.loads(done.out)["findings"] if row["code"] == "merged-identifier")
    assert (finding["line"], A in finding["message"]) == (5, True)


def test_extract_adds_up_the_records_of_an_old_and_a_new_number(tmp_path):
    options = ["--count", f"--set=PREFIX={GND}", f"--set=TARGET={T}{{ID}}"]
    table = written(tmp_path / "books.csv", f"gnd,id\n{OLD},1\n{A},2\n")
    done = run("extract", table, *options, "--redirects", written(tmp_path / "r.jsonld", MONTHLY))
    assert link_lines(done.out) == [f"{A}|2"]


def test_many_redirects_are_followed_as_a_few_are(tmp_path):
    others = "".join(f"11{number:08}\t12{number:08}\n" for number in range(60_000))
    links, _ = read_all(DUMP, redirects=written(tmp_path / "many.tsv", f"{others}{OLD}\t{A}\n"))
    assert [link.source for link in links] == [GND + A, GND + B]
