import sys
from concurrent.futures import ThreadPoolExecutor

from servers import oxigraph_server
from support import EXAMPLES, HEADER, SEE_ALSO, as_file, extracted, link_lines, run

import beacon2rdf
from beacon2rdf.stores.embedded import Embedded


def test_a_value_that_the_store_respells_survives_a_reload(tmp_path):
    data = HEADER + "#TIMESTAMP: 2026-01-31T10:00:00.50+00:00\na|x\n"
    assert [beacon2rdf.load(as_file(data), store=tmp_path, lang="de-CH").triples for _ in range(2)] == [2, 2]


def test_the_folder_is_an_ordinary_oxigraph_store_and_says_when_it_is_in_use(tmp_path):
    beacon2rdf.load(EXAMPLES / "persons.txt", store=tmp_path)
    with oxigraph_server(f"{sys.executable.rpartition('/')[0]}/oxigraph", tmp_path) as server:
        assert len(server.select(f"SELECT ?s {{ GRAPH ?g {{ ?s <{SEE_ALSO}> ?o }} }}")) == 3
        assert "in use by another process" in run("load", EXAMPLES / "hits.txt", "--store", tmp_path).err


def test_a_folder_that_is_not_ours_to_use_is_left_alone(tmp_path):
    (tmp_path / "thesis.txt").touch()
    assert "neither a store nor an empty folder" in run("load", EXAMPLES / "hits.txt", "--store", tmp_path).err
    assert "no store here" in run("query", "ASK {}", "--store", tmp_path / "missing").err
    run("load", tmp_path / "thesis.txt", "--store", tmp_path / "missing")
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.txt"]


def test_the_store_carries_its_format_version(tmp_path):
    beacon2rdf.load(EXAMPLES / "persons.txt", store=tmp_path)
    assert (tmp_path / "BEACON2RDF_FORMAT").read_text() == "1\n"
    (tmp_path / "BEACON2RDF_FORMAT").write_text("2\n")
    assert "newer than this program" in run("query", "ASK {}", "--store", tmp_path).err


def test_extract_reads_from_the_embedded_store(tmp_path):
    beacon2rdf.load([EXAMPLES / "letters.txt", EXAMPLES / "hits.txt"], store=tmp_path)
    expected = run(EXAMPLES / "letters.txt", "--to", "beacon").out
    assert run("extract", "--store", tmp_path, "--graph", "https://letters.example.org/beacon.txt#dump").out == expected
    assert run("extract", "--store", tmp_path, "--relation", "foaf:isPrimaryTopicOf").out == expected
    assert link_lines(run("extract", "--store", tmp_path, "--query", EXAMPLES / "correspondents.rq").out)[0].endswith(
        "von|goethe"
    )


def test_an_extraction_can_be_iterated_in_another_thread(tmp_path):
    beacon2rdf.load(as_file(HEADER + "".join(f"n{n}\n" for n in range(20_000))), store=tmp_path / "store")
    dump = beacon2rdf.extract(store=tmp_path / "store", query="SELECT ?s ?o { ?s rdfs:seeAlso ?o }")
    with dump, ThreadPoolExecutor(1) as pool:
        assert len(pool.submit(list, dump).result()) == 20_000


def test_a_target_with_many_links_and_labels_costs_a_row_for_each(tmp_path, monkeypatch):
    beacon2rdf.load(as_file(HEADER + "".join(f"n{n}|Name {n}|t\n" for n in range(300))), store=tmp_path / "store")
    rows, of = [], Embedded._rows
    monkeypatch.setattr(Embedded, "_rows", lambda *args: (rows.append(row) or row for row in of(*args)))
    assert len(link_lines(extracted(store=tmp_path / "store", relation=SEE_ALSO)[0])) == 300
    assert len(rows) < 700
