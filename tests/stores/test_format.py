"""`store-format-1.tar.xz` is an embedded store as the first release wrote it. It must never be made again."""

import tarfile
from pathlib import Path

import pytest
from support import EXAMPLES, S, T, extracted, link_lines, run

CATALOGUE = "https://catalogue.example.org/beacon.txt#dump"
WITHOUT_FEED = "urn:uuid:95d94341-1d59-5c69-8b9c-154d40f6d763"
GRAPHS = "SELECT ?g (COUNT(*) AS ?n) { GRAPH ?g { ?s ?p ?o } } GROUP BY ?g ORDER BY ?g"


@pytest.fixture
def store(tmp_path):
    with tarfile.open(Path(__file__).with_name("store-format-1.tar.xz")) as archive:
        archive.extractall(tmp_path, filter="data")
    return tmp_path / "store"


def graphs(store):
    return run("query", GRAPHS, "--store", store, "--to", "csv").out.split()[1:]


def test_a_store_of_format_1_opens_whole(store):
    assert graphs(store) == [f"{CATALOGUE},47", f"{WITHOUT_FEED},20"]


def test_a_store_of_format_1_gives_its_dumps_back(store):
    assert extracted(store=store, graph=CATALOGUE)[0] == run(EXAMPLES / "hits.txt", "--to", "beacon").out
    assert link_lines(extracted(store=store, graph=WITHOUT_FEED)[0]) == ["a|Müller", "b|12"]


def test_a_reload_into_a_store_of_format_1_replaces_the_old_graphs(store, tmp_path):
    (tmp_path / "nofeed.txt").write_text(f"#PREFIX: {S}\n#TARGET: {T}\n#NAME: No feed\na|Müller\nb|12\nc\n")
    assert run("load", EXAMPLES / "hits.txt", tmp_path / "nofeed.txt", "--store", store).returncode == 0
    assert [row.partition(",")[0] for row in graphs(store)] == [CATALOGUE, WITHOUT_FEED]
    assert link_lines(extracted(store=store, graph=WITHOUT_FEED)[0]) == ["a|Müller", "b|12", "c"]
