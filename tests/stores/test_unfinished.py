import pytest
from pyoxigraph import Store
from support import HEADER, SEE_ALSO, as_file, converted, extracted, link_lines, run

import beacon2rdf
from beacon2rdf import BeaconError

HALF, WHOLE, RELATION = "urn:g:half", "urn:g:whole", "urn:p:unfinished"
WITHOUT_COUNT = b"".join(
    line
    for line in converted(HEADER + f"#RELATION: {RELATION}\na\nb\n").splitlines(keepends=True)
    if b"totalItems" not in line and b"void#triples" not in line and b"void#entities" not in line
)


@pytest.fixture
def store(tmp_path):
    beacon2rdf.load(as_file(HEADER + "c\n"), store=tmp_path / "store", graph=WHOLE)
    Store(tmp_path / "store").update(f"INSERT DATA {{ GRAPH <{HALF}> {{ {WITHOUT_COUNT.decode()} }} }}")
    return tmp_path / "store"


@pytest.mark.parametrize(
    "options", [{"graph": HALF}, {"relation": RELATION}, {"query": f"SELECT ?s ?o {{ ?s <{RELATION}> ?o }}"}]
)
def test_an_unfinished_graph_needs_force(store, options):
    with pytest.raises(BeaconError, match=f"{HALF} was left unfinished.*--force"):
        extracted(store=store, **options)
    dump, counts = extracted(store=store, force=True, **options)
    assert (link_lines(dump), counts) == (["a", "b"], {"maybe-incomplete": 1})


@pytest.mark.parametrize("options", [{"graph": WHOLE}, {"relation": SEE_ALSO}])
def test_it_does_not_hold_up_the_links_of_other_graphs(store, options):
    dump, counts = extracted(store=store, **options)
    assert (link_lines(dump), counts) == (["c"], {})


def test_it_is_refused_on_a_server_too(remote):
    remote.put(HALF, WITHOUT_COUNT)
    try:
        for option in (f"--graph={HALF}", f"--relation={RELATION}"):
            assert "left unfinished" in run("extract", "--endpoint", remote.query, option).err
            assert run("extract", "--endpoint", remote.query, option, "--force").returncode == 0
    finally:
        remote.put(HALF, b"<urn:a> <urn:b> <urn:c> .")


def test_a_file_that_stops_before_its_count_is_reported():
    assert extracted(WITHOUT_COUNT)[1] == {"maybe-incomplete": 1}
