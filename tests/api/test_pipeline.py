"""Any origin goes to any output, by the same road and past the same guards."""

import inspect
import io
import os
import sys
import types
from typing import get_args, get_type_hints, is_typeddict

import pytest
from pyoxigraph import RdfFormat, parse
from support import EXAMPLES, GND, HEADER, LABEL, PERSONS, SEE_ALSO, UNDER_GND, A, B, S, T, converted, run, triples

import beacon2rdf
from beacon2rdf import AccessError, Dump, DumpError, Link, OptionError
from beacon2rdf.model.syntaxes import SYNTAXES, Syntax, SyntaxName

TABLE = f"gnd,url,name\n{A},{T}1,Goethe\n{B},{T}2,Schiller\n"
SET = ["--set", f"PREFIX={GND}"]
SAME_AS = "http://www.w3.org/2002/07/owl#sameAs"
CONCORDANCE = f"#PREFIX: {GND}\n#TARGET: http://www.wikidata.org/entity/\n{A}||Q5879\n{B}||Q22670\n"
INPUTS = {
    "f/p.csv": TABLE,
    "header.txt": "#NAME: People\n",
    "context.json": '{"@context": {}}',
    "redirects.csv": f"old,new\n100000001,{A}\n",
    "via.txt": CONCORDANCE,
    "q.rq": "SELECT ?source ?target { ?source rdfs:seeAlso ?target }",
    "g.nt": f"<{GND}{A}> <{SEE_ALSO}> <{T}1> .\n",
    "list.xml": '<listPerson xmlns="http://www.tei-c.org/ns/1.0" xmlns:xi="http://www.w3.org/2001/XInclude">'
    '<xi:include href="person.xml"/></listPerson>',
    "person.xml": f'<person xmlns="http://www.tei-c.org/ns/1.0" xml:id="p1"><idno type="GND">{A}</idno></person>',
    "m.sssom.tsv": f"subject_id\tpredicate_id\tobject_id\ngnd:{A}\tskos:exactMatch\t{T}1\n",
    "m.sssom.yml": f"curie_map:\n  gnd: {GND}\n",
    "a.txt": f"#PREFIX: {GND}\n#TARGET: {T}\n{A}\n",
    "b.txt": f"#PREFIX: {GND}\n#TARGET: {T}b/\n{B}\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    (tmp_path / "f").mkdir()
    for name, text in INPUTS.items():
        (tmp_path / name).write_text(text)
    return tmp_path


def people(**options):
    return beacon2rdf.extract("f/p.csv", **{"meta": {"PREFIX": GND}, **options})


def as_text(dump, to, function=beacon2rdf.write, **options):
    output = io.BytesIO()
    function(dump, output, to=to, **options)
    return output.getvalue().decode()


@pytest.mark.parametrize(
    ("arguments", "victim"),
    [
        (["extract", "f", *SET], "f/p.csv"),
        (["extract", "f/p.csv", *SET, "--header", "header.txt"], "header.txt"),
        (["extract", "f/p.csv", *SET, "--context", "context.json"], "context.json"),
        (["extract", "f/p.csv", *SET, "--redirects", "redirects.csv"], "redirects.csv"),
        (["extract", "f/p.csv", *SET, "--via", "via.txt"], "via.txt"),
        (["extract", "g.nt", "--query", "q.rq"], "q.rq"),
        (["extract", "list.xml", *SET, "--set", f"TARGET={T}"], "person.xml"),
        (["extract", "m.sssom.tsv"], "m.sssom.yml"),
        (["convert", "a.txt", "--via", "via.txt"], "a.txt"),
        (["convert", "a.txt", "--via", "via.txt"], "via.txt"),
        (["diff", "a.txt", "b.txt", "--only", "added"], "b.txt"),
    ],
)
@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_no_output_replaces_what_the_run_reads(arguments, victim, link, files):
    link(files / victim, "other-name")
    done = run(*arguments, "-o", "other-name", "--to", "beacon")
    assert (done.returncode > 0, "would overwrite an input" in done.err) == (True, True), done.err
    assert (files / victim).read_text() == (files / "other-name").read_text() == INPUTS[victim]


@pytest.mark.parametrize("function", [beacon2rdf.write, beacon2rdf.convert])
def test_python_has_the_same_guard(function, files):
    with pytest.raises(AccessError, match="overwrite an input"):
        function(people(), "f/p.csv", force=True)
    with pytest.raises(AccessError, match="overwrite an input"):
        function(beacon2rdf.read("a.txt"), "a.txt", to="ttl")
    assert [(files / name).read_text() for name in ("f/p.csv", "a.txt")] == [TABLE, INPUTS["a.txt"]]


def test_one_inputs_output_does_not_replace_a_later_input(files):
    (files / "f/a.txt").symlink_to(files / "b.txt")
    with pytest.raises(AccessError, match="overwrite an input"):
        beacon2rdf.convert(["a.txt", "b.txt"], "f/", to="beacon")
    assert (files / "b.txt").read_text() == INPUTS["b.txt"]


def test_a_file_of_the_store_is_an_input():
    beacon2rdf.load("a.txt", store="s")
    with pytest.raises(AccessError, match="overwrite an input"):
        beacon2rdf.write(beacon2rdf.extract(store="s"), "s/CURRENT")


def test_python_repairs_in_place_unless_that_loses_text(files):
    assert beacon2rdf.write(beacon2rdf.read("a.txt"), "a.txt").links == 1
    (files / "b.txt").write_text(HEADER + "a\n|no source\n")
    with pytest.raises(DumpError, match="would lose text"):
        beacon2rdf.write(beacon2rdf.read("b.txt"), "b.txt")


@pytest.mark.parametrize("name", ["beacon.txt", "beacon.xml"])
def test_last_nights_dump_may_lie_in_the_folder(name):
    assert [run("extract", "f", *SET, "-o", f"f/{name}").returncode for _ in range(2)] == [0, 0]


@pytest.mark.parametrize("syntax", [row for row in SYNTAXES.values() if row.is_rdf], ids=lambda row: row.name)
def test_extract_writes_the_rdf_that_converting_its_dump_gives(syntax, files):
    options = ["--dump-iri", "urn:x:d", "--license", "https://example.org/licence", "--lang", "de"]
    fields = [*SET, "--set", f"TARGET={T}", "--set", "NAME=People", "--set", "RELATION=owl:sameAs"]
    direct, indirect = (files / f"{name}{syntax.extensions[0]}" for name in ("direct", "indirect"))
    assert run("extract", "f", *fields, "-o", direct, *options).err.startswith("f: 2 links, 4 triples")
    run("convert", "-", "-o", indirect, *options, stdin=run("extract", "f", *fields).stdout)
    first, second = (set(parse(path=path)) for path in (direct, indirect))
    assert first == second and len(first) > 20


def test_the_extension_decides_in_python_too(files):
    beacon2rdf.write(people(), "g.nt.gz", only="links", labels=False)
    assert len(list(beacon2rdf.extract("g.nt.gz"))) == 2
    beacon2rdf.write(people(), "means.nothing")
    assert (files / "means.nothing").read_text().startswith("#FORMAT: BEACON")


@pytest.mark.parametrize("command", [["convert", "a.txt"], ["extract", "missing.csv"]])
@pytest.mark.parametrize("name", ["a.parquet", "a.XLSX", "a.html.gz", "a.tsv"])
def test_a_format_that_we_do_not_write_is_an_option_error(command, name, files):
    done = run(*command, "-o", name)
    assert (done.returncode, "--to: ttl, nt," in done.err, (files / name).exists()) == (2, True, False)
    assert run("convert", "a.txt", "-o", name, "--to", "csv").returncode == 0


def test_extract_writes_into_a_folder(files):
    assert "→ fresh/p.nt" in run("extract", "f/p.csv", *SET, "-o", "fresh/", "--to", "nt").err
    assert (files / "fresh/p.nt").is_file()


@pytest.mark.parametrize("name", ["out.ttl", "out.csv", "out.sssom.tsv"])
def test_any_syntax_that_halves_needs_force(name):
    links = [Link(f"{S}{number}", SEE_ALSO, f"{T}{number}") for number in range(5)]
    beacon2rdf.write(Dump({}, links), name)
    with pytest.raises(AccessError, match="it has 5 links and the new dump only 2"):
        beacon2rdf.write(Dump({}, links[:2]), name)
    assert beacon2rdf.write(Dump({}, links[:2]), name, force=True).links == 2


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_concordance_is_read_once_for_all_inputs(jobs, files):
    done = run("convert", "a.txt", "b.txt", "--via", "-", "-o", "o/", "--jobs", jobs, stdin=CONCORDANCE.encode())
    assert done.returncode == 0, done.err
    assert "Q5879" in (files / "o/a.ttl").read_text() and "Q22670" in (files / "o/b.ttl").read_text()


def test_load_and_diff_read_a_concordance_once_too():
    assert beacon2rdf.load(["a.txt", "b.txt"], store="s", via=io.BytesIO(CONCORDANCE.encode())).links == 2
    with beacon2rdf.diff("a.txt", "b.txt", via=beacon2rdf.read("via.txt")) as difference:
        assert [change.kind for change in difference] == ["added", "removed"]


def test_a_spreadsheet_goes_straight_into_a_store():
    assert beacon2rdf.load(people(), store="s").triples == 4
    rows = beacon2rdf.query("SELECT ?name { gnd:118540238 rdfs:seeAlso/rdfs:label ?name }", store="s")
    assert list(rows) == [{"name": "Goethe"}]


@pytest.mark.parametrize("to", ["ttl", "nq", "csv", "beacon", "sssom"])
def test_a_dump_that_was_read_converts_as_its_file_does(to):
    path = EXAMPLES / "hits.txt"
    assert as_text(beacon2rdf.read(path), to, beacon2rdf.convert) == as_text(path, to, beacon2rdf.convert)


@pytest.mark.parametrize("message", ["In our lexicon", "{hits} hits for {id}"])
def test_an_extraction_does_not_differ_from_its_file(message):
    def counted():
        return beacon2rdf.extract("f/p.csv", count=True, meta={**UNDER_GND, "MESSAGE": message})

    beacon2rdf.write(counted(), "beacon.txt")
    with beacon2rdf.diff("beacon.txt", counted()) as difference:
        assert (list(difference), difference.fields) == ([], {})


def test_dumps_and_files_merge():
    text = as_text([people(), "a.txt", Dump({}, [Link(S, SAME_AS, T)])], "nt", beacon2rdf.convert, only="links")
    assert len(triples(text)) == 6


def test_a_programs_text_stays_text_in_rdf():
    links = [Link(f"{S}a> <{S}b", "owl:sameAs", f"{T}1", 'x" .\n<a> <b> "c|d'), Link("nothing", SEE_ALSO, T)]
    output = io.BytesIO()
    summary = beacon2rdf.convert(Dump({"NAME": 'a\n"b'}, links), output, to="nt")
    found = {(quad.predicate.value, quad.object.value) for quad in parse(output.getvalue(), RdfFormat.N_TRIPLES)}
    assert {(SAME_AS, f"{T}1"), (LABEL, 'x" . <a> <b> "c|d'), ("http://purl.org/dc/terms/title", 'a "b')} <= found
    assert [value for predicate, value in found if predicate.endswith("linkPredicate")] == [SAME_AS]
    assert (summary.links, summary.counts) == (1, {"text-changed": 1, "invalid-uri": 1})


def test_the_reading_options_apply_to_a_dump_or_are_refused():
    old_form = Dump({"PREFIX": "http://d-nb.info/gnd/"}, [Link(f"http://d-nb.info/gnd/{A}", SEE_ALSO, T)])
    text = as_text(old_form, "nt", beacon2rdf.convert, canonical=True, meta={"NAME": "Given"})
    assert f"<{GND}{A}>" in text and '"Given"' in text and "http://d-nb" not in text
    with pytest.raises(OptionError, match="give TARGET to read or extract"):
        beacon2rdf.convert(people(), io.BytesIO(), meta={"TARGET": T})


def test_validate_takes_a_dump():
    link = Link(f"{GND}118540239", SEE_ALSO, T)
    report = beacon2rdf.validate(Dump({}, [link, link]))
    assert (report.links, report.counts["check-digit"], report.counts["duplicate"]) == (1, 2, 1)


def test_a_syntax_is_a_row_and_its_writer(monkeypatch, files):
    module = types.ModuleType("beacon2rdf.writers.sources")
    module.write = lambda dumps, output, options: output.write_each(link.source + "\n" for link in dumps[0])
    monkeypatch.setitem(sys.modules, module.__name__, module)
    monkeypatch.setitem(SYNTAXES, "sources", Syntax("sources", "sources.write", "text/plain", (".sources",)))
    assert converted(PERSONS.read_bytes(), "sources").decode().startswith(f"{GND}{A}\n")
    assert as_text(people(), "sources") == f"{GND}{A}\n{GND}{B}\n"


def test_the_type_of_to_lists_the_syntaxes():
    assert list(get_args(SyntaxName)) == list(SYNTAXES)


@pytest.mark.parametrize("name", beacon2rdf.__all__)
def test_type_hints_can_be_read(name):
    public = getattr(beacon2rdf, name)
    members = [public, *(member for _, member in inspect.getmembers(public, inspect.isfunction))]
    hints = [get_type_hints(member) for member in members if member.__module__.startswith("beacon2rdf")]
    assert any(hints)


def test_the_types_offer_no_argument_that_always_raises():
    (options,) = get_args(get_type_hints(beacon2rdf.harvest)["options"])
    assert "via" not in get_type_hints(options)
    assert is_typeddict(get_args(get_type_hints(beacon2rdf.lookup)["return"])[1])
