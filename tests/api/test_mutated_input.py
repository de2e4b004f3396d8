"""Whatever is done to a good file, each parser gives a result or a BeaconError."""

import gzip
import io
import random
import zipfile
from contextlib import suppress

import pytest
from support import EXAMPLES, GND, HEADER, PERSONS, TURTLE, UNDER_GND, A, B, T, converted, extracted

from beacon2rdf import BeaconError, validate
from beacon2rdf.aggregator.harvest.source_list import read_source_list
from beacon2rdf.model.options import ReadSettings
from beacon2rdf.stores.query_text import Query

ROUNDS = 150
INSERTS = [
    *(bytes([byte]) for byte in b"\0\xff\r\n\t\"'\\<>{}[]|,;:#%&@-=?_"),
    *(
        b"null",
        b"1e999",
        b"1e" + b"9" * 30,
        b"9" * 5000,
        b"[]",
        b"{}",
        b"\\ud800",
        b"&#0;",
        b"<!--",
        b"]]>",
        b"http://",
        b"{ID}",
    ),
    *(text.encode() for text in "²٣\ufeff\u2028\x1fİ"),
]


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo("a.txt"), data)
    return file.getvalue()


LABELLED = (
    HEADER + "#NAME: N\n#CONTACT: C <c@example.org>\n#MESSAGE: {hits} hits\n#TIMESTAMP: 2026-01-31\na|12\nb|x|y\n"
)
DUMPS = {
    "text": LABELLED.encode(),
    "alternatives": f"#PREFIX: {GND}\n#TARGET: {T}\n#ALTTARGET: {T}{{ALTID}}\n#COUNT: 2\n{A}=1\n{B}|2\n".encode(),
    "utf-16": PERSONS.read_text().encode("utf-16"),
    "xml": (EXAMPLES / "portraits.xml").read_bytes(),
    "gzip": gzip.compress(LABELLED.encode(), mtime=0),
    "zip": zipped(LABELLED),
}
REGISTERS = {
    "csv": f'gnd;id;name;hits\n{A};1;"Goethe; J.";1.000\n{GND}{B};2;Schiller;3\n'.encode(),
    "tsv": f'gnd\tid\tname\n{A}\t1\t"a\nb"\n{B}\t2\tc\n'.encode(),
    "json": f'{{"a": [{{"gnd": ["{A}"], "target": 1, "name": {{"de": "a"}}}}, {{"gnd": "{B}"}}]}}'.encode(),
    "json lines": f'{{"gnd": "{A}", "target": 1}}\n{{"gnd": "{B}", "target": 2.0}}\n'.encode(),
    "tei": (EXAMPLES / "registers/people.xml").read_bytes(),
    "sssom": f"#curie_map:\n#  g: {GND}\nsubject_id\tpredicate_id\tobject_id\ng:{A}\towl:sameAs\t{T}1\n".encode(),
    "json results": (
        '{"head": {"vars": ["source", "target"]}, "results": {"bindings": [{"source": {"type": "uri", "value": "%s"}, '
        '"target": {"type": "literal", "value": "1", "xml:lang": "de"}}]}}' % (GND + A)
    ).encode(),
    "xml results": (
        '<?xml version="1.0" encoding="UTF-8"?><sparql><head><variable name="s"/></head><results><result>'
        f'<binding name="s"><uri>{GND}{A}</uri></binding></result></results></sparql>'
    ).encode(),
    "tsv results": f"?s\t?o\n<{GND}{A}>\t<{T}1>\n".encode(),
}
GRAPHS = {syntax: converted(LABELLED, syntax) for syntax in ("ttl", "nq", "jsonld", "rdfxml")}


def mutations(data, rounds=ROUNDS):
    chance = random.Random(data[:20])
    for _ in range(rounds):
        mutated = bytearray(data)
        for _ in range(chance.randint(1, 3)):
            start, other = chance.randrange(len(mutated) + 1), chance.randrange(len(data))
            pieces = [b"", chance.choice(INSERTS), chance.choice(INSERTS), data[other : other + chance.randint(1, 40)]]
            mutated[start : start + chance.choice([0, 0, 1, 1, 5, 30, 10_000])] = chance.choice(pieces)
        yield bytes(mutated)


def outcomes(use, data, rounds=ROUNDS):
    """How many mutations gave a result. Anything but a BeaconError fails the test."""
    results = 0
    for mutated in [data, *mutations(data, rounds)]:
        try:
            with suppress(BeaconError):
                use(mutated)
                results += 1
        except BaseException as error:
            error.add_note(repr(mutated.replace(b"9" * 5000, b"9...9")))
            raise
    return results


@pytest.mark.parametrize("kind", DUMPS)
def test_dumps(kind):
    assert outcomes(lambda data: [converted(data, syntax) for syntax in ("ttl", "beacon", "rdfxml")], DUMPS[kind])


@pytest.mark.parametrize("kind", REGISTERS)
@pytest.mark.parametrize("options", [{"meta": UNDER_GND}, {"meta": {"TARGET": T}, "count": True}], ids=["", "count"])
def test_registers(kind, options):
    assert outcomes(lambda data: extracted(data, **options), REGISTERS[kind]) or "count" in options


@pytest.mark.parametrize("kind", GRAPHS)
def test_graphs(kind):
    assert outcomes(extracted, GRAPHS[kind])


def test_descriptions_to_validate():
    assert outcomes(lambda data: validate(io.BytesIO(data)), TURTLE, ROUNDS // 3)


def test_contexts(tmp_path):
    def use(data):
        (tmp_path / "context").write_bytes(data)
        extracted(f'{{"@id": "{GND}{A}", "page": "{T}1"}}', context=tmp_path / "context")

    assert outcomes(use, b'{"@context": {"page": {"@id": "urn:p:page", "@type": "@id"}}}')


def test_queries():
    def use(data):
        query = Query.given(data.decode(errors="replace").replace("\0", ""))
        if query.form == "SELECT":
            query.distinct().with_values_inside().sorted_page(["s"], 1, 2, nested=True)
        elif query.form == "CONSTRUCT":
            query.split_construct()
        extracted(GRAPHS["ttl"], query=query.text)

    for start in (b"SELECT ?s ?o", b"CONSTRUCT { ?s ?p ?o }"):
        assert outcomes(use, start + b' { ?s ?p ?o FILTER (?p = rdfs:seeAlso && ?o != "}") } ORDER BY ?s LIMIT 9 # end')


def test_harvest_lists(tmp_path):
    def use(data):
        (tmp_path / "list.toml").write_bytes(data)
        read_source_list(tmp_path / "list.toml", ReadSettings())

    assert outcomes(use, b'[a]\npath = "~/a.txt"\nset = { NAME = "N" }\ncolumns = "source,-"\nencoding = "cp1252"\n')
