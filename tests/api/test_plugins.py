import io

import pytest
import rdflib
from rdflib import Literal, URIRef
from support import HEADER, T, numbered_dump

import beacon2rdf


def test_the_plugins_need_no_import():
    graph = rdflib.Graph().parse(data=HEADER + "a|Ada\n", format="beacon", only="links")
    assert (URIRef(T + "a"), rdflib.RDFS.label, Literal("Ada")) in graph
    assert graph.serialize(format="beacon").endswith("\n\na|Ada\n")


def test_a_refused_dump_leaves_the_rdflib_graph_as_it_was():
    graph = rdflib.Graph()
    with pytest.raises(beacon2rdf.DumpError):
        graph.parse(data=numbered_dump(2000) + "#PREFIX: http://example.net/\n", format="beacon")
    assert len(graph) == 0


@pytest.mark.parametrize("keyword", ["source", "file"])
def test_the_parser_takes_a_text_stream(keyword, tmp_path):
    (tmp_path / "a.txt").write_text(HEADER + "a|Müller\n", encoding="utf-8")
    with (tmp_path / "a.txt").open(encoding="utf-8") as file:
        stream = file if keyword == "file" else io.StringIO(file.read())
        assert Literal("Müller") in set(rdflib.Graph().parse(**{keyword: stream}, format="beacon").objects())
