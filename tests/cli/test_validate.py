import json

import pytest
from support import EXAMPLES, GND, HEADER, PREFIXES, T, as_file, converted, run

import beacon2rdf

UNTIDY = f"#FORMAT: BEACON\n#NAME: Ours\n#PREFIX: {GND}\n#TARGET: {T}\n118540239|Name\n118540238\n118540238\n".encode()


def test_the_report_shows_a_link_and_each_finding_with_its_fix():
    done = run("validate", "-", stdin=UNTIDY)
    assert done.returncode == 0
    assert done.out.startswith("<stdin>: Ours\n  2 links, 2 warnings, 3 pieces of advice\n")
    assert f"    target      {T}118540239\n" in done.out
    assert (
        "  warning: check-digit (1)\n    line 5: the GND number 118540239 has a wrong check digit\n"
        "      | 118540239|Name\n    Fix: " in done.out
    )
    assert all(f"there is no {name}" in done.out for name in ("TIMESTAMP", "FEED", "CONTACT"))


def test_validate_fails_on_an_error_or_under_strict():
    assert run("validate", EXAMPLES / "persons.txt", "--strict").returncode == 0
    assert run("validate", "-", "--strict", stdin=UNTIDY).returncode == 1
    assert run("validate", "-", stdin=UNTIDY + b"|x\n").returncode == 1


def test_json_caps_findings_counts_exactly_and_goes_on_after_a_refusal(tmp_path):
    (tmp_path / "page.txt").write_text("<html></html>")
    (tmp_path / "a.txt").write_text(HEADER + "a\n" + "|x\n" * 150)
    done = run("validate", "--json", "page.txt", "missing.txt", "a.txt", cwd=tmp_path)
    report = json.loads(done.out)
    assert done.returncode == 1
    assert report["dumps"] == [
        {"file": "page.txt", "links": 0, "counts": {"not-beacon": 1}},
        {"file": "missing.txt", "links": 0, "counts": {"unreadable": 1}},
        {"file": "a.txt", "links": 1, "counts": {"no-source": 150, "missing-field": 4}},
    ]
    assert len(report["findings"]) == 106
    assert report["findings"][-1] == {
        "file": "a.txt",
        "line": 104,
        "code": "no-source",
        "severity": "error",
        "message": "there is no source identifier",
    }


def test_rdf_is_checked_against_the_shapes(tmp_path):
    turtle = (EXAMPLES / "persons.ttl").read_text()
    assert run("validate", EXAMPLES / "persons.ttl").out.endswith("3 links described, no findings\n")
    done = run("validate", "-", stdin=turtle.replace("foaf:name", "foaf:nick").encode())
    assert (done.returncode, "foaf:name: an agent needs a name" in done.out) == (1, True)
    assert "bad-rdf" in run("validate", "-", stdin=turtle[:-20].encode()).out


@pytest.mark.parametrize(
    ("statement", "status"),
    [
        ('dcterms:modified "2026-02-31"^^<http://www.w3.org/2001/XMLSchema#date>', 1),
        ('rdfs:comment "x"@ar--rtl', 0),
        ("rdfs:comment <<( <a:s> <a:p> <a:o> )>>", 0),
    ],
)
def test_rdf_with_unusual_values_gets_a_verdict(statement, status):
    data = converted(HEADER + "a\n", dump_iri="urn:x:d").decode() + PREFIXES + f"<urn:x:d> {statement} ."
    done = run("validate", "-", stdin=data.encode())
    assert (done.returncode, done.err, "shape-violation" in done.out) == (status, "", bool(status))


def test_advice_is_shown_by_validate_alone_and_fails_nothing():
    dump = f"#PREFIX: {GND}\n#TARGET: {T}\n118540238|Name|Text|x\n".encode()
    checked, rewritten = (run(command, "-", "--strict", stdin=dump) for command in ("validate", "convert"))
    assert (checked.returncode, "  advice: four-tokens (1)\n" in checked.out) == (0, True)
    assert (rewritten.returncode, rewritten.err) == (0, "<stdin>: 1 link, 3 triples\n")


def test_python_gets_the_verdict_and_the_findings():
    repeated = beacon2rdf.validate(as_file(HEADER + "a\na\n"))
    assert (repeated.ok, repeated.links, repeated.counts["duplicate"]) == (True, 1, 1)
    assert not beacon2rdf.validate(as_file(HEADER + "a\na\n"), strict=True)
    refused = beacon2rdf.validate(as_file("<html>"))
    assert (refused.ok, [finding.code for finding in refused.findings]) == (False, ["not-beacon"])


@pytest.mark.parametrize(
    ("data", "cure"),
    [
        (b"gnd,name\n118540238,Goethe\n", "'beacon2rdf extract'"),
        (b'[lexicon]\nurl = "https://example.org/beacon.txt"\n', "'beacon2rdf harvest'"),
        (b"#FORMAT: BEACON\np17\n", "--set PREFIX="),
    ],
)
def test_a_file_without_links_is_given_only_the_cure_that_fits_it(data, cure):
    report = run("validate", "-", stdin=data).out
    assert cure in report.splitlines()[-1]
    assert ("header" in report) == cure.startswith("--set")
