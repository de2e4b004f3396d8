import pytest
from pyoxigraph import RdfFormat
from support import BROKEN_LATE, HEADER, run, triples


@pytest.fixture
def two(tmp_path):
    (tmp_path / "a.txt").write_text(HEADER + "a|x\nb\n")
    (tmp_path / "b.txt").write_text(HEADER + "a|x\nc\n")
    return tmp_path / "a.txt", tmp_path / "b.txt"


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(
    ("syntax", "parser"), [("ttl", RdfFormat.TURTLE), ("jsonld", RdfFormat.JSON_LD), ("rdfxml", RdfFormat.RDF_XML)]
)
def test_several_inputs_in_one_output_share_no_triple(two, jobs, syntax, parser):
    separately = {triple for path in two for triple in triples(run(path, "--to", "nt").stdout)}
    assert triples(run(*two, "--to", syntax, "--jobs", jobs).stdout, parser) == sorted(separately)


@pytest.mark.parametrize("jobs", ["1", "3"])
def test_one_bad_input_does_not_stop_the_others(two, tmp_path, jobs, old):
    (tmp_path / "bad.txt").write_text(BROKEN_LATE)
    inputs = [two[0], tmp_path / "bad.txt", two[1], "--jobs", jobs]
    done = run(*inputs, "--to", "nt", "-o", f"{tmp_path}/rdf/")
    assert (done.returncode, sorted(path.name for path in (tmp_path / "rdf").iterdir())) == (1, ["a.nt", "b.nt"])
    assert "bad.txt:20004: error" in done.err
    assert done.err.endswith("2 dumps with 4 links; 1 failed\n")
    assert run(*inputs, "-o", old).returncode == 1
    assert len(triples(run(*inputs, "--to", "nt", "--only", "links").stdout)) == 4


def test_two_inputs_with_one_output_name_are_refused(two, tmp_path, old):
    (tmp_path / "old.txt").write_text(HEADER)
    (tmp_path / "old.xml").write_text("<beacon/>")
    assert "both be written" in run(tmp_path / "old.txt", tmp_path / "old.xml", "--to", "nt", "-o", old.parent).err


def test_two_inputs_with_one_dump_iri_are_refused(two, tmp_path, old):
    assert "same dump IRI" in run(*two, "--set", "FEED=https://example.org/b.txt", "-o", old).err


def test_an_output_over_an_input_is_refused(two, tmp_path, old):
    assert "overwrite an input" in run(two[0], "--to", "nt", "-o", two[0]).err
