import io

import pytest
from pyoxigraph import RdfFormat, parse
from support import EXAMPLE_DUMPS, GND, HEADER, A, S, T, as_file, converted, extracted, little_memory, read_all, triples

import beacon2rdf
from beacon2rdf.io.rdf_formats import RDF_FORMATS

RDF = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
SHARED = (
    HEADER + '#MESSAGE: In our lexicon\na|Goethe "J. W."|page\nb|31|page\nb|Schiller|page\nc||page\nd|Text|About d|\n'
)


def annotated(data, to="nt", **options):
    return converted(data, to, annotate="links", **options)


def statements(data):
    found = {}
    for quad in parse(data, RdfFormat.N_TRIPLES):
        found.setdefault(quad.subject.value, {})[quad.predicate.value.split("#")[-1].split("/")[-1]] = quad.object.value
    return {name: said for name, said in found.items() if said.pop("type", "") == RDF + "Statement"}


def test_each_line_with_a_text_is_a_statement_and_a_constant_message_is_none():
    output = annotated(SHARED, only="links")
    said = [
        (row["subject"], row.get("label"), row.get("value"), row.get("description"))
        for row in statements(output).values()
    ]
    assert said == [
        (S + "a", 'Goethe "J. W."', None, None),
        (S + "b", None, "31", None),
        (S + "b", "Schiller", None, None),
        (S + "d", "Text", None, "About d"),
    ]
    assert b"In our lexicon" not in output and f"\n<{T}".encode() not in output


@pytest.mark.parametrize("iri", ["https://example.org/dump", "urn:uuid:17fb8fe4-a16d-5514-9828-5dddccd23448"])
def test_a_statement_s_iri_depends_on_the_dump_s_and_on_its_line_alone(iri):
    alone, among_others, elsewhere = (
        set(statements(annotated(HEADER + lines, dump_iri=own)))
        for lines, own in (("b|B\n", iri), ("a|A\nb|B\n", iri), ("b|B\n", iri[:-1]))
    )
    assert alone < among_others and not alone & elsewhere
    assert all(name.startswith(iri + "#") or len(name) == len(iri) for name in alone)


@pytest.mark.parametrize("to", RDF_FORMATS)
def test_every_syntax_gives_the_same_triples_and_counts_them(to):
    assert triples(annotated(SHARED, to, lang="de"), RDF_FORMATS[to]) == triples(annotated(SHARED, lang="de"))
    count = len(triples(annotated(SHARED, only="links")))
    assert beacon2rdf.convert(as_file(SHARED), io.BytesIO(), to=to, annotate="links").triples == count
    assert f'void#triples> "{count}"'.encode() in annotated(SHARED, only="metadata")


def test_a_dump_s_own_predicate_stays_on_the_target():
    data = HEADER + "#ANNOTATION: http://example.org/pages\na|12\n"
    assert annotated(data) == converted(data)


@pytest.mark.parametrize(
    "data", [SHARED, *(path.read_bytes() for path in EXAMPLE_DUMPS)], ids=range(len(EXAMPLE_DUMPS) + 1)
)
def test_extract_gives_the_links_their_texts_back(data):
    with little_memory():
        dump, counts = extracted(annotated(data))
    assert (set(read_all(dump)[0]), counts) == (set(read_all(data)[0]), {})


def test_each_of_two_merged_dumps_keeps_its_statement_of_a_shared_line():
    output = io.BytesIO()
    dumps = [as_file(f"{HEADER}#NAME: {name}\na|A\n") for name in ("One", "Two")]
    beacon2rdf.convert(dumps, output, to="nt", only="links", annotate="links")
    assert (len(statements(output.getvalue())), len(triples(output.getvalue()))) == (2, 11)


@pytest.mark.parametrize("in_memory", [100_000, 0])
def test_the_default_says_how_many_targets_got_several_links_texts(in_memory, monkeypatch):
    monkeypatch.setattr("beacon2rdf.bulk.duplicates.IN_MEMORY_LINKS", in_memory)
    data = HEADER + "a|A|p\nb|B|p\nc|Same|q\nd|Same|q\ne|One|r\ne|Two|r\n"
    summary = beacon2rdf.convert(as_file(data), io.BytesIO(), strict=True)
    assert summary.notes == ("1 target got the texts of several links; --annotate links keeps them apart",)
    assert beacon2rdf.convert(as_file(data), io.BytesIO(), annotate="links").notes == ()


@pytest.mark.parametrize("header", [f"#PREFIX: {GND}\n#TARGET: {T}\n{{}}\n", f"{T}1||{GND}{{}}\n"])
def test_bad_identifiers_are_skipped_and_still_reported(header):
    start, line = header[: header.rfind("\n", 0, -1) + 1], header.splitlines()[-1]
    links, dump = read_all(
        start + "".join(line.format(number) + "\n" for number in (A, "NULL", "11850553x")), skip_bad_identifiers=True
    )
    assert (len(links), dump.findings.counts["bad-identifier"]) == (2, 1)
