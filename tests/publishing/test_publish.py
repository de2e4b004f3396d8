import shutil
import subprocess
import sys
from itertools import count

import pyshacl
import pytest
import rdflib
from pyoxigraph import RdfFormat, parse, serialize
from support import EXAMPLES, GND, ROOT, A, B, T, fields_of, link_lines, run

import beacon2rdf
from beacon2rdf import DumpError
from beacon2rdf.cli import commands
from beacon2rdf.publishing.keys import ARGUMENTS

BASE = "https://example.org/beacon/"
TOP = f'base = "{BASE}"\nalso = ["ttl"]\nset = {{ PREFIX = "{GND}" }}\n'
ROWS = [f"{A},{T}1,Goethe\n", f"{B},{T}2,Schiller\n", f"11850553X,{T}3,Arnim\n"]

# Ends the process without any unwinding, just before its nth rename.
KILLED = """
import os, pathlib, sys
from beacon2rdf import cli
renames, replace = iter(range(int(sys.argv.pop(1)))), pathlib.Path.replace
is_last = lambda new: "public" in str(new) and next(renames, None) is None
pathlib.Path.replace = lambda old, new: os._exit(9) if is_last(new) else replace(old, new)
cli.main()
"""


class Publisher:
    def __init__(self, folder):
        self.folder, self.settings, self.public = folder, folder / "dumps.toml", folder / "public"

    def register(self, name, rows):
        (self.folder / f"{name}.csv").write_text("gnd,url,name\n" + "".join(rows))

    def plan(self, *names, top=TOP, extra=""):
        self.settings.write_text(top + "".join(f'[{name}]\ninput = "{name}.csv"\n' for name in names) + extra)

    def night(self, **options):
        results = beacon2rdf.publish(self.settings, self.public, **options)
        self.errors = [str(result.error) for result in results if result.error]
        return {result.name: result.status for result in results if result.name}

    def contents(self):
        return {path.name: path.read_bytes() for path in self.public.iterdir()}

    def times(self):
        return {path.name: path.stat().st_mtime_ns for path in [self.public, *self.public.iterdir()]}


@pytest.fixture
def site(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    site = Publisher(tmp_path)
    for name in "ab":
        site.register(name, ROWS)
    site.plan("a", "b")
    return site


def test_the_example_gives_dumps_a_catalogue_and_a_list(tmp_path):
    results = beacon2rdf.publish(EXAMPLES / "publishing/dumps.toml", tmp_path)
    assert [(result.name, result.status) for result in results] == [
        (name, "new") for name in ("persons", "places", "authors")
    ]
    base, places = "https://lexicon.example.org/beacon/", (tmp_path / "places.txt").read_text()
    assert [line.partition("|")[0] for line in link_lines(places)] == ["2812482"]
    fields = [fields_of(places)[name] for name in ("FEED", "LICENSE", "INSTITUTION")]
    assert fields == [base + "places.txt", "https://creativecommons.org/publicdomain/zero/1.0/", "Example Library"]
    assert (tmp_path / "sources.txt").read_text().split() == [f"{base}{result.name}.txt" for result in results]
    catalogue = rdflib.Graph().parse(tmp_path / "catalog.ttl")
    downloads = {str(url).removeprefix(base) for url in catalogue.objects(None, rdflib.DCAT.downloadURL)}
    assert downloads == {f"{result.name}.{extension}" for result in results for extension in ("txt", "ttl")}
    assert pyshacl.validate(catalogue, shacl_graph=rdflib.Graph().parse(ROOT / "shapes/linkset.ttl"))[0]
    assert (rdflib.URIRef(base + "places"), None, None) in rdflib.Graph().parse(tmp_path / "places.ttl")


def test_an_unchanged_night_touches_no_file(site, monkeypatch):
    site.night()
    before = site.contents(), site.times()
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1800000000")
    site.register("a", ROWS[::-1])
    assert (site.night(), site.contents(), site.times()) == ({"a": "unchanged", "b": "unchanged"}, *before)


def test_the_table_tells_of_changes_and_a_failure_keeps_its_files(site):
    site.plan("a", "b", "c", "d")
    for name in "cd":
        site.register(name, ROWS)
    site.night()
    before = site.contents()
    site.register("a", [*ROWS[:2], f"{A},{T}4,Goethe\n"])
    site.register("b", ROWS[:1])
    (site.folder / "c.csv").unlink()
    site.plan("a", "b", "c")
    done = run("publish", site.settings, "-o", site.public)
    assert [line.split() for line in done.out.splitlines()[2:]] == [
        ["a", "3", "+1/-1", "0", "updated"],
        ["b", "3", "0", "0", "shrunk"],
        ["c", "3", "0", "0", "failed"],
    ]
    assert (done.returncode, "remain" in done.err and "d.ttl, d.txt" in done.err) == (1, True)
    changed = {name for name, content in site.contents().items() if content != before[name]}
    assert changed == {"a.txt", "a.ttl", "index.html", "catalog.ttl", "sources.txt", ".beacon2rdf-files"}
    page = (site.public / "index.html").read_text()
    assert [f'"{name}.ttl"' in page for name in "abcd"] == [True, True, True, False]
    assert site.night(force=True)["b"] == "updated"


@pytest.mark.parametrize("field", ["NAME", "TIMESTAMP"])
def test_a_changed_field_is_a_change(site, field):
    site.night()
    site.plan("a", "b", extra=f'set = {{ {field} = "2026-01-31" }}\n')
    assert site.night() == {"a": "unchanged", "b": "updated"}


@pytest.mark.parametrize("name", ["index.html", "a.txt", "a.ttl"])
@pytest.mark.parametrize("was_ours", [False, True])
def test_a_file_that_publish_did_not_write_needs_force(site, name, was_ours):
    site.public.mkdir()
    if was_ours:
        site.night()
    (site.public / name).write_text("The publisher's own")
    site.night()
    assert ((site.public / name).read_text(), (site.public / "b.txt").exists()) == ("The publisher's own", True)
    assert len(site.errors) == 1 and "--force" in site.errors[0]
    site.night(force=True)
    assert (site.errors, "publisher's" in (site.public / name).read_text()) == ([], False)


def test_not_even_force_replaces_an_input(site):
    site.plan("a", top=TOP.replace("ttl", "csv"))
    site.public = site.folder
    assert (site.night(force=True), (site.folder / "a.csv").read_text()[:3]) == ({"a": "failed"}, "gnd")


def test_after_a_kill_the_next_run_ends_as_an_undisturbed_one(site):
    site.plan("a")
    site.night()
    shutil.copytree(site.public, site.folder / "first")
    site.register("a", ROWS[:2])
    site.plan("a", "b")
    site.night()
    undisturbed = site.contents()
    for renames in count():
        shutil.rmtree(site.public)
        shutil.copytree(site.folder / "first", site.public)
        status = subprocess.run(
            [sys.executable, "-c", KILLED, str(renames), "publish", site.settings, "-o", site.public]
        ).returncode
        site.night()
        assert (site.contents(), site.errors) == (undisturbed, []), renames
        if not status:
            break
    assert renames > 8


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ('[c]\ninput = "a.csv"\nrelaton = "x"', "[c]: there is no key 'relaton'; the nearest is 'relation'"),
        ('[c]\ninput = "a.csv"\ncount = "yes"', "[c]: count must be true or false"),
        ('[c]\ninput = "a.csv"\ncount = true', "[c]: --count needs"),
        ('[c]\ninput = "a.csv"\ncolumns = "sorce=1"', "[c]: --columns"),
        ('[c]\ninput = "a.csv"\nalso = ["pdf"]', "[c]: also has 'pdf'; choose from"),
        ('[c]\ninput = "a.csv"\nset = { feed = "x" }', "[c]: set has a FEED"),
        ('[c]\nendpoint = "example.org"', "[c]: --endpoint must be"),
        ("[c]", "[c]: a dump needs one origin"),
        ('["../c"]\ninput = "a.csv"', "[../c]: this name cannot stand in a URL"),
        ('[A]\ninput = "a.csv"', "[A]: A.txt is also a file of [a]"),
        ('[Catalog]\ninput = "a.csv"', "[Catalog]: Catalog.ttl is also a file of the folder itself"),
    ],
)
def test_a_mistake_is_named_before_any_work_starts(site, text, told):
    site.plan("a", extra=text)
    with pytest.raises(DumpError) as caught:
        site.night()
    assert (str(caught.value).startswith(f"{site.settings}: error: {told}"), site.public.exists()) == (True, False), (
        caught.value
    )


def test_a_token_needs_listed_hosts_if_there_are_several(site, monkeypatch):
    monkeypatch.setenv("BEACON2RDF_TOKEN", "private")
    site.plan(extra='[a]\nendpoint = "http://127.0.0.1:1/"\n[b]\nendpoint = "http://localhost:1/"')
    with pytest.raises(DumpError, match="BEACON2RDF_HOSTS"):
        site.night()


def test_every_option_of_extract_is_a_key_but_for_those_about_the_output():
    flags = {flag[2:] for option in commands.commands["extract"].params for flag in option.opts if flag[:2] == "--"}
    assert flags - set(ARGUMENTS) == {"output", "to", "only", "property", "dump-iri", "quiet", "license", "annotate"}


@pytest.mark.parametrize(("language", "size"), [("en", "3 links"), ("de", "3 Links")])
def test_the_page_fits_a_phone_loads_nothing_and_keeps_text_as_text(site, browser, language, size):
    name = "<script>alert(1)</script> " + "W" * 60
    top = f'page-language = "{language}"\ntitle = "<b>Ours</b>"\n{TOP}'
    site.plan("a", "b", top=top, extra=f'set = {{ NAME = "{name}", DESCRIPTION = "<img src=x>" }}')
    site.night()
    page, requests = browser.new_page(viewport={"width": 360, "height": 700}), []
    page.on("request", lambda request: requests.append(request.url))
    page.goto((site.public / "index.html").as_uri())
    assert (page.inner_text("h1"), page.inner_text("#b h2"), page.locator("script, img, b").count()) == (
        "<b>Ours</b>",
        name,
        0,
    )
    assert all(
        text in page.inner_text("#b") for text in ("GND", size, "2023-11-14", "<img src=x>", "b.txt", "b.ttl", "Arnim")
    )
    assert (page.evaluate("document.documentElement.scrollWidth"), len(requests)) == (360, 1)
    page.close()


def test_from_an_endpoint_through_a_web_space_into_a_store(oxigraph, web, tmp_path):
    graph, lexicon = "urn:g:publishing", parse(path=EXAMPLES / "publishing/lexicon.ttl")
    oxigraph.put(graph, serialize(lexicon, format=RdfFormat.N_TRIPLES))
    settings = (EXAMPLES / "publishing/dumps.toml").read_text().partition("[authors]")[0]
    settings = settings.replace('input = "lexicon.ttl"', f'endpoint = "{oxigraph.query}"\ngraph = "{graph}"')
    (tmp_path / "dumps.toml").write_text(settings.replace("https://lexicon.example.org/beacon", web.url))
    for status in ("new", "unchanged"):
        published = beacon2rdf.publish(tmp_path / "dumps.toml", web.folder)
        harvested = beacon2rdf.harvest(web.folder / "sources.txt", store=tmp_path / "store", base="urn:x:")
        assert [result.status for result in published + harvested] == [status] * 4
    links = beacon2rdf.query("SELECT ?source { ?source owl:sameAs ?page }", store=tmp_path / "store")
    assert sorted(row["source"] for row in links) == [GND + A, GND + B, "https://sws.geonames.org/2812482/"]
    assert [status for _, status in web.requests] == [200, 200, 304, 304]


@pytest.mark.parametrize("name", ["b.txt", "b.xml.gz", "b.ttl", "b.sssom.tsv"])
def test_extract_leaves_an_unchanged_file_as_it_is(site, name):
    output = site.folder / name

    def extract(epoch):
        run("extract", site.folder / "a.csv", "--set", f"PREFIX={GND}", "-o", output, env={"SOURCE_DATE_EPOCH": epoch})
        return output.read_bytes(), output.stat().st_mtime_ns

    first = extract("1700000000")
    assert extract("1800000000") == first
    site.register("a", ROWS[:2])
    assert extract("1800000000")[0] != first[0]
