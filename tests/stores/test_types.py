"""--type means the same in files, the embedded store and each server."""

import httpx
import pytest
from pyoxigraph import RdfFormat, Store
from support import as_file, little_memory

import beacon2rdf
from beacon2rdf import DumpError, OptionError

OURS, THEIRS = "http://typed.example/", "http://authority.example/"
LINKS = "".join(
    f"<{OURS}{name}> <urn:p:typed> <{THEIRS}{name}> . <{OURS}{name}> <http://xmlns.com/foaf/0.1/name> '{name}!' .\n"
    for name in "abcd"
)
TYPES = f"""<{OURS}a> a <http://schema.org/Person> . <{OURS}b> a <https://schema.org/Person> .
    <{THEIRS}b> a <https://schema.org/Person> .
<{THEIRS}c> a <https://schema.org/Place> . <{OURS}unlinked> a <urn:c:lonely> ."""
TRIG = f"GRAPH <urn:g:typed> {{ {LINKS} }} GRAPH <urn:g:types> {{ {TYPES} }}"


@pytest.fixture(params=["file", "store", "oxigraph", "virtuoso", "jena"])
def labels(request, tmp_path):
    place = {}
    if request.param == "store":
        Store(tmp_path).load(TRIG, RdfFormat.TRIG)
        place = {"store": tmp_path}
    elif request.param != "file":
        server = request.getfixturevalue(request.param)
        auth = httpx.DigestAuth(*server.environment.values()) if server.environment else None
        httpx.post(server.update, data={"update": f"INSERT DATA {{ {TRIG} }}"}, auth=auth).raise_for_status()
        place = {"endpoint": server.query}

    def labels(classes):
        source = None if place else as_file(f"@base <urn:x:> .\n{TRIG}")
        with little_memory():
            dump = beacon2rdf.extract(source, **place, relation="urn:p:typed", type=classes, meta={"PREFIX": THEIRS})
            return sorted(link.label for link in dump)

    return labels


@pytest.mark.parametrize("texts_per_link", [100, 0], ids=["scanned", "joined by the server"])
def test_a_link_is_kept_if_either_end_has_any_of_the_classes(labels, texts_per_link, monkeypatch):
    monkeypatch.setattr("beacon2rdf.stores.link_queries._TEXTS_FETCHED_PER_LINK", texts_per_link)
    monkeypatch.setattr("beacon2rdf.stores.link_queries._TEXTS_ANYWAY", 0)
    assert (labels("schema:Person"), labels("schema:Place")) == (["a!", "b!"], ["c!"])
    assert labels(["schema:Place", "urn:c:lonely", "http://schema.org/Person"]) == ["a!", "c!"]


@pytest.mark.parametrize(
    ("classes", "cause"),
    [
        (["schema:Place", "schema:Persn"], "nothing has the class schema:Persn"),
        ("urn:c:lonely", "no link has an end of"),
    ],
)
def test_a_class_without_links_stops_the_run_and_those_of_the_ends_are_listed(labels, classes, cause):
    with pytest.raises(
        DumpError, match=rf"{cause}.*the ends of the links have schema:Person \(3\), schema:Place \(1\)"
    ):
        labels(classes)


def test_records_have_no_class():
    with pytest.raises(OptionError, match="--where"):
        beacon2rdf.extract(as_file(f"source,target\n{OURS}a,{THEIRS}a\n"), type="schema:Person")
