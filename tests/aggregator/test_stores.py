"""Whole nights into real stores, with the dumps on a real file server."""

import gc
import re
import subprocess
import sys
import uuid
from itertools import count
from pathlib import Path

import pyshacl
import pytest
import rdflib
from pyoxigraph import RdfFormat, Store
from servers import see_also_server
from sites import HarvestedSite
from support import GND, HEADER, ROOT, A, B, T, numbered_dump, run

import beacon2rdf
from beacon2rdf import AccessError
from beacon2rdf.api.support import load_queue
from beacon2rdf.stores.embedded import Embedded

WAYS = ["embedded", "oxigraph graph_store", "oxigraph update", "virtuoso graph_store", "virtuoso update"]
LEXICON = f"#PREFIX: http://d-nb.info/gnd/\n#TARGET: {T}{{ID}}\n#TIMESTAMP: 2026-01-31T10:00:00+01:00\n#NAME: Lexicon\n"

# Ends the process without any unwinding, just before its nth write to the store.
KILLED = """
import os, sys
from beacon2rdf import cli
from beacon2rdf.io.http import Client
from beacon2rdf.stores import embedded
writes = iter(range(int(sys.argv.pop(1))))
def deadly(function, is_write):
    def call(*args, **options):
        if is_write(*args, **options) and next(writes, None) is None:
            os._exit(9)
        return function(*args, **options)
    return call
Client._send = deadly(Client._send, lambda *args: args[-1])
class Store:
    def __init__(self, *path, real=embedded.Store):
        self.real = real(*path)
    def __getattr__(self, name):
        is_write = name in ("update", "load", "bulk_load", "remove_graph")
        return deadly(getattr(self.real, name), lambda *args, **options: is_write)
embedded.Store = Store
cli.main()
"""


class Nights(HarvestedSite):
    """A list of sources and the store that follows it."""

    def __init__(self, web, folder, writing, reading):
        super().__init__(web, folder)
        self.writing, self.reading = writing, reading
        self.base = f"https://links.example.org/{uuid.uuid4().hex}/"

    def list(self, *names, extra="", top=""):
        super().list(*names, extra=extra)
        self.sources.write_text(top + self.sources.read_text())

    def night(self, **options):
        results = beacon2rdf.harvest(self.sources, base=self.base, **{**self.reading, **self.writing, **options})
        self.errors = [str(result.error) for result in results if result.error]
        return {result.name: (result.status, result.links) for result in results if result.name}

    def arguments(self):
        places = {**self.reading, **self.writing, "base": self.base}
        return ["harvest", self.sources, *(f"--{name.replace('_', '-')}={value}" for name, value in places.items())]

    def ask(self, text, name=None):
        graph = None if name is None else self.base + name
        return [tuple(row.values()) for row in beacon2rdf.query(text, graph=graph, **self.reading)]

    def state(self):
        """All that the store has under the base, without the base itself and the times of loading."""
        rows = self.ask(f'SELECT ?g ?s ?p ?o {{ GRAPH ?g {{ ?s ?p ?o }} FILTER STRSTARTS(STR(?g), "{self.base}") }}')
        lines = (" ".join(row).replace(self.base, "") for row in rows)
        return sorted(
            line
            for line in lines
            if not re.search("#record(-changed|-last-modified)? .*(modified|value)|^ #checksum", line)
        )

    def spoil(self, name, dump):
        """Put something else into a graph, behind the harvest's back."""
        beacon2rdf.load(dump, graph=self.base + name, force=True, **self.writing)


@pytest.fixture(params=WAYS)
def nights(request, web, tmp_path, monkeypatch):
    server_name, _, way = request.param.partition(" ")
    writing = reading = {"store": tmp_path / "store"}
    if way:
        server = request.getfixturevalue(server_name)
        for name, value in server.environment.items():
            monkeypatch.setenv(name, value)
        writing = {"graph_store": server.graph_store} if way == "graph_store" else {"update_endpoint": server.update}
        reading = {"endpoint": server.query}
    nights = Nights(web, tmp_path, writing, reading)
    nights.publish("lexicon", f"{LEXICON}{A}|Goethe\n{B}|Schiller\n")
    nights.publish("b", numbered_dump(4))
    nights.list("lexicon", "b")
    return nights


embedded_only = pytest.mark.parametrize("nights", ["embedded"], indirect=True)


@pytest.fixture
def no_writes(monkeypatch):
    def forbid():
        for owner in ("embedded.Embedded", "remote_writers.GraphStore", "remote_writers.UpdateEndpoint"):
            for method in ("replace", "add", "rewrite", "drop"):
                monkeypatch.delattr(f"beacon2rdf.stores.{owner}.{method}")
        monkeypatch.delattr(Embedded, "replace_gathered")

    return forbid


def test_a_night_without_changes_writes_nothing(nights, no_writes):
    assert nights.night() == {"lexicon": ("new", 2), "b": ("new", 4)}
    assert nights.ask(f"SELECT ?o {{ <{GND}{A}> ?p ?o }}", "lexicon") == [(T + A,)]
    no_writes()
    assert nights.night() == {"lexicon": ("unchanged", 2), "b": ("unchanged", 4)}
    assert [status for _, status in nights.web.requests] == [200, 200, 304, 304]


def test_the_store_follows_edits_failures_and_removals(nights):
    nights.publish("c", numbered_dump(3))
    nights.publish("d", numbered_dump(2))
    nights.list("lexicon", "b", "c", "d")
    nights.night()
    nights.publish("lexicon", f"{LEXICON.replace('Lexicon', 'Renamed')}#FEED: https://new.example/\n{A}\n11850553X\n")
    nights.publish("b", numbered_dump(1))
    nights.publish("c", "<html>")
    nights.list("lexicon", "b", "c")
    done = run(*nights.arguments())
    assert [line.split() for line in done.out.splitlines()[2:]] == [
        ["lexicon", "2", "+1/-1", "0", "updated"],
        ["b", "4", "0", "0", "shrunk"],
        ["c", "3", "0", "0", "failed"],
        ["d", "0", "-2", "0", "removed"],
    ]
    counts = f'SELECT ?g (COUNT(*) AS ?n) {{ GRAPH ?g {{ ?s rdfs:seeAlso ?o }} FILTER STRSTARTS(STR(?g), "{nights.base}") }} GROUP BY ?g'  # noqa: E501
    assert dict(nights.ask(counts)) == {
        nights.base + name: size for name, size in [("lexicon", "2"), ("b", "4"), ("c", "3")]
    }
    listed = nights.ask("SELECT ?name { ?record foaf:primaryTopic/dct:identifier ?name } ORDER BY ?name", "")
    assert (done.returncode, listed) == (1, [("b",), ("c",), ("lexicon",)])


def test_a_graph_that_was_changed_behind_our_back_is_loaded_again(nights, tmp_path):
    nights.night()
    before = nights.state()
    (tmp_path / "other.txt").write_text(numbered_dump(1))
    nights.spoil("b", tmp_path / "other.txt")
    assert nights.night() == {"lexicon": ("unchanged", 2), "b": ("updated", 4)}
    assert nights.state() == before


def test_only_graphs_that_the_catalogue_lists_are_replaced(nights, tmp_path):
    (tmp_path / "other.txt").write_text(numbered_dump(1))
    nights.spoil("b", tmp_path / "other.txt")
    assert nights.night()["b"] == ("failed", 0) and "--force" in nights.errors[0]
    nights.list("lexicon")
    assert (nights.night(), len(nights.ask("SELECT * { ?s rdfs:seeAlso ?o }", "b"))) == (
        {"lexicon": ("unchanged", 2)},
        1,
    )
    nights.list("lexicon", "b")
    assert nights.night(force=True)["b"] == ("new", 4)


def test_after_a_kill_at_any_step_the_next_run_ends_as_an_undisturbed_one(nights):
    def two_nights(steps):
        """The second night has a new, an updated and a removed source. Returns whether it was killed."""
        nights.base = f"https://links.example.org/{uuid.uuid4().hex}/"
        nights.publish("b", numbered_dump(4))
        nights.list("b", "lexicon")
        nights.night()
        nights.publish("b", numbered_dump(4, start=1))
        nights.list("b", "c")
        status = subprocess.run([sys.executable, "-c", KILLED, str(steps), *nights.arguments(), "-q"]).returncode
        nights.night()
        assert (status in (0, 9), nights.errors) == (True, [])
        return bool(status)

    nights.publish("c", HEADER + "#NAME: New\nc\n")
    two_nights(100)
    undisturbed = nights.state()
    for steps in count():
        was_killed = two_nights(steps)
        assert nights.state() == undisturbed, steps
        if not was_killed:
            break
    assert steps >= 7


@embedded_only
def test_a_killed_load_is_not_taken_for_current_when_the_provider_goes_back(nights):
    nights.night()
    before = nights.state()
    nights.publish("b", numbered_dump(4, start=1))
    assert subprocess.run([sys.executable, "-c", KILLED, "2", *nights.arguments()]).returncode == 9
    nights.publish("b", numbered_dump(4))
    assert (nights.night()["b"], nights.state()) == (("updated", 4), before)


@embedded_only
@pytest.mark.parametrize("limit", ["_TRIPLES_OF_A_GROUP", "_MOST_TRIPLES_IN_MEMORY"])
def test_the_graphs_are_the_same_however_the_dumps_are_gathered(nights, monkeypatch, limit):
    names = [f"d{size}" for size in (2500, 1, 3000, 5, 2100)]
    for name in names:
        nights.publish(name, numbered_dump(int(name[1:])) + "x|A label that ends like a triple .\n")
    nights.list(*names)
    in_one_group = nights.night(), nights.state()
    monkeypatch.setattr(load_queue, limit, 2000)
    nights.base = f"https://links.example.org/{uuid.uuid4().hex}/"
    assert ((nights.night(), nights.state()), nights.errors) == (in_one_group, [])


@embedded_only
def test_a_group_that_fails_fails_each_of_its_sources_and_the_next_night_loads_them(nights, monkeypatch):
    def fail(*_):
        raise AccessError("the store failed: no space left")

    with monkeypatch.context() as patch:
        patch.setattr(Embedded, "replace_gathered", fail)
        assert nights.night() == {"lexicon": ("failed", 0), "b": ("failed", 0)}
    assert [error.partition(":")[0] for error in nights.errors] == ["lexicon", "b"]
    assert nights.night() == {"lexicon": ("new", 2), "b": ("new", 4)}


@embedded_only
def test_both_destinations_share_one_download_and_one_catalogue(nights):
    top = 'title = "Weimar"\npublisher = "Library <https://example.org/>"\nlicense = "https://example.org/cc0"\n'
    nights.list("b", "lexicon", top=top, extra='license = "https://example.org/by"\nkeywords = ["Biografie"]\n')
    assert nights.night(index=nights.index) == {"b": ("new", 4), "lexicon": ("new", 2)}
    assert (len(nights.web.requests), nights.targets(A)) == (2, [("lexicon", T + A)])
    with see_also_server("--index", nights.index) as server:
        served = rdflib.Graph().parse(data=server.get("/catalog.ttl").text)
    assert pyshacl.validate(served, shacl_graph=rdflib.Graph().parse(ROOT / "shapes/linkset.ttl"))[0]
    query = """SELECT ?dataset ?name ?title ?licence ?keyword {
        ?catalogue dcat:dataset ?dataset ; dcterms:title "Weimar" .
        ?dataset dcterms:identifier ?name ; dcterms:title ?title
        OPTIONAL { ?dataset dcterms:license ?licence ; dcat:keyword ?keyword } } ORDER BY ?name"""
    assert nights.ask(query, "") == [tuple(value and str(value) for value in row) for row in served.query(query)]
    assert nights.ask(query, "") == [
        (nights.base + "b", "b", "example.com", None, None),
        (nights.base + "lexicon", "lexicon", "Lexicon", "https://example.org/by", "Biografie"),
    ]


@embedded_only
def test_a_destination_that_joins_later_gets_all_sources(nights):
    beacon2rdf.harvest(nights.sources, index=nights.index)
    assert nights.night(index=nights.index) == {"lexicon": ("new", 2), "b": ("new", 4)}


@embedded_only
def test_a_namesake_changes_the_title_in_the_catalogue_and_in_the_graph(nights):
    nights.night()
    nights.publish("twin", f"{LEXICON.replace('example.com', 'example.net')}{A}\n")
    nights.list("lexicon", "b", "twin")
    assert nights.night() == {"lexicon": ("updated", 2), "b": ("unchanged", 4), "twin": ("new", 1)}
    for name, title in (("lexicon", "Lexicon (example.com)"), ("twin", "Lexicon (example.net)")):
        query = f"SELECT ?title {{ <{nights.base}{name}> dct:title ?title }}"
        assert nights.ask(query, "") == nights.ask(query, name) == [(title,)]
    assert beacon2rdf.extract(graph=nights.base + "twin", **nights.reading).meta["NAME"] == "Lexicon"


def test_the_list_chooses_annotation_language_and_skipping(nights):
    nights.publish("lexicon", f"{LEXICON}{A}|Goethe|page\n{B}|Schiller|page\nNULL|Nobody\n")
    nights.list("b", "lexicon", top='annotate = "links"\nskip-bad-identifiers = true\n', extra='lang = "de"\n')
    assert nights.night()["lexicon"] == ("new", 2)
    labels = f"SELECT ?name (LANG(?name) AS ?lang) {{ ?link rdf:subject <{GND}{B}> ; rdfs:label ?name }}"
    assert nights.ask(labels, "lexicon") == [("Schiller", "de")]
    for options in ({}, {"relation": "rdfs:seeAlso"}):
        dump = beacon2rdf.extract(graph=nights.base + "lexicon", **nights.reading, **options)
        assert sorted(link.label for link in dump) == ["Goethe", "Schiller"]


@embedded_only
def test_a_refused_run_changes_nothing(nights, no_writes):
    (nights.sources.parent / "merged.csv").write_text(f"old,new\n100000001,{A}\n")
    nights.list("lexicon", "b", top='redirects = "merged.csv"\n')
    nights.night(index=nights.index)
    index = nights.index.read_bytes()
    nights.list("lexicon")
    no_writes()
    assert nights.night(index=nights.index) == {"lexicon": ("kept", 2), "b": ("kept", 4)}
    assert (nights.index.read_bytes(), nights.targets("100000001")) == (index, [("lexicon", T + A)])


@embedded_only
def test_a_foreign_or_newer_catalogue_is_refused(nights, tmp_path):
    (tmp_path / "other.txt").write_text(numbered_dump(1))
    nights.spoil("", tmp_path / "other.txt")
    with pytest.raises(AccessError, match="no catalogue of ours"):
        nights.night()
    store = Embedded.open(tmp_path / "store")
    store.add(nights.base, [f'<{nights.base}#beacon2rdf-format> <https://schema.org/value> "2" .\n'.encode()])
    store.close()
    with pytest.raises(AccessError, match="format 2, which is newer"):
        nights.night(force=True)


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        ([], "give a destination"),
        (["--store=s"], "needs a base"),
        (["--graph-store=http://127.0.0.1:1/", "--base=urn:x:"], "--endpoint"),
    ],
)
def test_what_a_destination_lacks_is_named(arguments, told, tmp_path):
    done = run("harvest", ROOT / "examples/sources.toml", *arguments, cwd=tmp_path)
    assert (done.returncode, told in done.err, list(tmp_path.iterdir())) == (2, True, [])


def test_a_store_with_a_catalogue_of_format_1_opens_whole(tmp_path):
    Store(tmp_path).load(path=Path(__file__).with_name("catalogue-format-1.trig"), format=RdfFormat.TRIG)
    gc.collect()
    (tmp_path / "list.toml").write_text(
        'base = "https://links.example.org/graph/"\n[lexicon]\npath = "gone"\n[letters]\npath = "gone"\n'
    )
    results = beacon2rdf.harvest(tmp_path / "list.toml", store=tmp_path)
    assert [(row.name, row.status, row.links, row.change) for row in results] == [
        ("lexicon", "failed", 3, 0),
        ("letters", "failed", 3, 0),
        ("catalogue", "removed", 0, -3),
        ("portraits", "removed", 0, -3),
    ]
    titles = beacon2rdf.query("SELECT ?name { ?record foaf:primaryTopic/dct:identifier ?name }", store=tmp_path)
    assert sorted(row["name"] for row in titles) == ["letters", "lexicon"]
