import itertools
import resource
import subprocess
import threading
from contextlib import suppress
from dataclasses import dataclass

import httpx
import pytest
from pyoxigraph import RdfFormat, Store, parse
from servers import forward, wait_until
from support import COMMAND, HEADER, SEE_ALSO, T, as_file, converted, limit, numbered_dump, run

import beacon2rdf
from beacon2rdf import BeaconError

NUMBERS = itertools.count()


AWKWARD = 'odd|"q" \\ \\u0022 \\\\u0041 } ; DROP ALL # Müller 😀\nhits|12\n'


@dataclass
class Destination:
    options: dict
    server: object = None

    def load(self, data, **options):
        return beacon2rdf.load(as_file(data), **{**self.options, **options})

    def select(self, query):
        if self.server:
            return self.server.select(query)
        solutions = Store(self.options["store"]).query(query)
        return [{name.value: row[name].value for name in solutions.variables} for row in solutions]

    def content(self, graph):
        return {
            (row["s"], row["p"], row["o"])
            for row in self.select(f"SELECT ?s ?p ?o {{ GRAPH <{graph}> {{ ?s ?p ?o }} }}")
        }

    def put(self, graph, ntriples):
        if self.server:
            self.server.put(graph, ntriples.encode())
        else:
            Store(self.options["store"]).update(f"INSERT DATA {{ GRAPH <{graph}> {{ {ntriples} }} }}")


@pytest.fixture(
    params=[
        "embedded",
        "oxigraph graph_store",
        "oxigraph update_endpoint",
        "virtuoso graph_store",
        "virtuoso update_endpoint",
    ]
)
def destination(request, tmp_path, monkeypatch):
    if request.param == "embedded":
        return Destination({"store": tmp_path / "store"})
    name, way = request.param.split()
    server = request.getfixturevalue(name)
    for variable, value in server.environment.items():
        monkeypatch.setenv(variable, value)
    return Destination(
        {way: server.graph_store if way == "graph_store" else server.update, "endpoint": server.query}, server
    )


def fresh():
    """A header with a FEED that no other test uses, and its graph."""
    feed = f"https://example.org/{next(NUMBERS)}.txt"
    return f"{HEADER}#FEED: {feed}\n#TIMESTAMP: 2026-01-31\n", feed + "#dump"


def content_of(data):
    return {(s.value, p.value, o.value) for s, p, o, _ in parse(converted(data), RdfFormat.N_TRIPLES)}


def test_a_reload_replaces_its_own_graph_and_no_other(destination):
    (header, graph), (other_header, other_graph) = fresh(), fresh()
    first, second, other = (
        numbered_dump(2500, header) + AWKWARD,
        numbered_dump(1500, header, 1100),
        other_header + "a\n",
    )
    destination.load(other)
    assert destination.load(first).links == 2502
    assert destination.content(graph) == content_of(first)
    destination.load(second)
    assert (destination.content(graph), destination.content(other_graph)) == (content_of(second), content_of(other))


def test_what_is_refused_changes_nothing(destination):
    header, graph = fresh()
    good = numbered_dump(10, header + "#NAME: Ours\n")
    destination.load(good)
    refused = {
        "late-header": numbered_dump(3000, header) + "#TARGET: http://example.net/\n",
        "more than twice": numbered_dump(4, header + "#NAME: Ours\n"),
        "different dump": numbered_dump(10, header + "#NAME: Theirs\n", start=50),
        "a different dump": good.replace(T, "http://example.net/"),
    }
    for cause, data in refused.items():
        with pytest.raises(BeaconError, match=cause):
            destination.load(data)
        assert destination.content(graph) == content_of(good)
    renamed, secured = good.replace("Ours", "Renamed"), good.replace("http://example.com", "https://example.com")
    for data, force in ((renamed, False), (good, False), (secured, False), (refused["more than twice"], True)):
        destination.load(data, force=force)
        assert destination.content(graph) == content_of(data)


def test_someone_else_s_graph_needs_force(destination):
    header, graph = fresh()
    destination.put(graph, f'_:a <{SEE_ALSO}> "theirs" .\n')
    with pytest.raises(BeaconError, match="did not load"):
        destination.load(header + "a\n")
    destination.load(header + "a\n", force=True)
    assert destination.content(graph) == content_of(header + "a\n")


@pytest.mark.parametrize("way", ["graph-store", "update-endpoint"])
def test_a_wrong_password_changes_nothing(virtuoso, way):
    header, graph = fresh()
    arguments = ["load", "-", f"--{way}", virtuoso.graph_store if way == "graph-store" else virtuoso.update]
    assert "unverified" in run(*arguments, stdin=(header + "a\n").encode(), env=virtuoso.environment).err
    done = run(
        *arguments, stdin=(header + "b\n").encode(), env={**virtuoso.environment, "BEACON2RDF_PASSWORD": "hunter2"}
    )
    assert (done.returncode, "login was refused" in done.err, "hunter2" in done.err) == (1, True, False)
    assert Destination({}, virtuoso).content(graph) == content_of(header + "a\n")


def test_a_store_that_only_says_yes_fails_the_count(oxigraph, scripted):
    scripted.answers.append((204, {}, b""))
    with pytest.raises(BeaconError, match="holds 0 triples"):
        beacon2rdf.load(as_file(fresh()[0] + "a\n"), graph_store=scripted.url, endpoint=oxigraph.query)
    request = scripted.requests[1]
    assert (int(request.headers["Content-Length"]), request.headers["Transfer-Encoding"]) == (len(request.body), None)


@pytest.mark.parametrize(
    ("way", "requests_let_through"), [("graph-store", 1), *(("update-endpoint", count) for count in (1, 2, 3, 5))]
)
def test_a_killed_remote_load_is_mended_by_running_it_again(remote, scripted, tmp_path, way, requests_let_through):
    header, graph = fresh()
    old, new, url = (
        numbered_dump(2000, header),
        numbered_dump(2500, header, 100),
        remote.graph_store if way == "graph-store" else remote.update,
    )
    beacon2rdf.load(as_file(old), graph_store=remote.graph_store)
    (tmp_path / "new.txt").write_text(new)
    auth, is_waiting = httpx.DigestAuth(*remote.environment.values()) if remote.environment else None, threading.Event()
    scripted.answers += [lambda request: forward(request, url, auth)] * requests_let_through

    def hang(_):
        is_waiting.set()
        process.wait()

    scripted.answers.append(hang)
    with subprocess.Popen([*COMMAND, "load", tmp_path / "new.txt", f"--{way}", scripted.url]) as process:
        assert is_waiting.wait(60)
        process.kill()

    half = Destination({}, remote).content(graph)
    assert half == content_of(old) or not any(predicate.endswith("#totalItems") for _, predicate, _ in half)
    assert run("load", tmp_path / "new.txt", f"--{way}", url, "--endpoint", remote.query).returncode == 0
    assert Destination({}, remote).content(graph) == content_of(new)


def test_a_killed_bulk_load_is_mended_by_running_it_again(tmp_path):
    header, graph = fresh()
    (tmp_path / "a.txt").write_text(numbered_dump(100_000, header))
    arguments, store = (
        ["load", tmp_path / "a.txt", "--store", tmp_path / "store"],
        Destination({"store": tmp_path / "store"}),
    )

    def has_claimed_the_graph():
        with suppress(FileNotFoundError):
            return any(b"subjectsTarget" in log.read_bytes() for log in (tmp_path / "store").glob("*.log"))

    with subprocess.Popen([*COMMAND, *arguments]) as process:
        wait_until(has_claimed_the_graph)
        process.kill()
    assert not store.select(f"SELECT ?n {{ GRAPH <{graph}> {{ ?dump <http://rdfs.org/ns/void#entities> ?n }} }}")
    assert run(*arguments).returncode == 0
    assert store.select(f"SELECT (COUNT(*) AS ?n) {{ GRAPH <{graph}> {{ ?s <{SEE_ALSO}> ?o }} }}") == [{"n": "100000"}]


def test_the_summary_says_what_happened_to_each(tmp_path):
    header, graph = fresh()
    for name, data in {"a": header + "a\n", "same": header + "b\n", "bad": "<html>", "c": HEADER + "c\n"}.items():
        (tmp_path / name).write_text(data)
    done = run("load", "a", "same", "bad", "c", "--store", "store", cwd=tmp_path)
    lines = done.err.splitlines()
    assert (done.returncode, lines[0], lines[-1]) == (
        1,
        f"a: 1 link, 1 triple → {graph} (verified)",
        "2 dumps with 2 links; 2 failed",
    )
    assert "a has the same graph" in lines[1]
    assert "(0 triples added, 0 removed; verified)" in run("load", "a", "--store", "store", cwd=tmp_path).err
    assert "share one graph" in run("load", "a", "c", "--store", "store", "--graph", "urn:g:1", cwd=tmp_path).err


@pytest.mark.parametrize("links", [20, 5000])
def test_a_full_temporary_folder_is_explained(tmp_path, links):
    cap = limit(resource.RLIMIT_FSIZE, 1024)
    done = run("load", "-", "--store", tmp_path / "s", stdin=numbered_dump(links).encode(), preexec_fn=cap)
    assert (done.returncode, "set TMPDIR" in done.err, list(tmp_path.iterdir())) == (1, True, [])
