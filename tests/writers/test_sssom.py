import io

import pytest
from support import EXAMPLE_DUMPS, GND, SEE_ALSO, A, S, T, converted, little_memory

import beacon2rdf
from beacon2rdf import Dump, Link

EXACT = "http://www.w3.org/2004/02/skos/core#exactMatch"
AWKWARD = [
    Link(f"{S}a", EXACT, f"{T}shared", 'Says "no", name; title', 3),
    Link(f"{S}b", EXACT, f"{T}shared", "'=1+1"),
    Link(f"{S}c", EXACT, f"{T}shared"),
    Link(f"{S}c", SEE_ALSO, "https://example.net/", "# first"),
    Link(f"{S}c", SEE_ALSO, "https://example.net/", "second"),
    Link(f"{S}d", SEE_ALSO, "https://example.net/go?to=http://example.com/1"),
    Link("urn:isbn:3", SEE_ALSO, "http://1.example//x?y=z#w"),
]


def as_sssom(dump):
    output = io.BytesIO()
    beacon2rdf.write(dump, output, to="sssom")
    return output.getvalue()


def read_back(data, **options):
    with beacon2rdf.extract(io.BytesIO(data), strict=True, **options) as dump:
        return set(dump)


def test_the_header_comes_from_the_patterns_and_the_meta_fields():
    dump = f"""#PREFIX: {GND}
#TARGET: https://www.example.org/person/{{ID}}.html
#RELATION: skos:exactMatch
#NAME: Our "lexicon": people
#FEED: https://example.org/beacon.txt
#LICENSE: https://creativecommons.org/publicdomain/zero/1.0/
{A}|Goethe
"""
    assert converted(dump, "sssom").decode().splitlines() == [
        "#curie_map:",
        '#  example.org: "https://www.example.org/person/"',
        f'#  gnd: "{GND}"',
        '#  semapv: "https://w3id.org/semapv/vocab/"',
        '#  skos: "http://www.w3.org/2004/02/skos/core#"',
        '#mapping_set_id: "https://example.org/beacon.txt#dump"',
        '#mapping_set_title: "Our \\"lexicon\\": people"',
        '#license: "https://creativecommons.org/publicdomain/zero/1.0/"',
        "subject_id\tpredicate_id\tobject_id\tmapping_justification\tobject_label",
        f"gnd:{A}\tskos:exactMatch\texample.org:{A}.html\tsemapv:UnspecifiedMatching\tGoethe",
    ]


@pytest.mark.parametrize("path", EXAMPLE_DUMPS, ids=lambda path: path.name)
def test_extract_reads_it_back(path):
    expected = {link._replace(description=None) for link in beacon2rdf.read(path)}
    assert read_back(as_sssom(beacon2rdf.read(path))) == expected


def test_each_link_keeps_its_own_label_however_little_memory_there_is():
    data = as_sssom(Dump({}, AWKWARD))
    assert b"://" not in data.partition(b"subject_id")[2]
    with little_memory():
        assert read_back(data) == set(AWKWARD)
    assert "LICENSE" not in beacon2rdf.extract(io.BytesIO(data)).meta


def test_countless_sites_do_not_swell_the_header():
    links = [Link(f"{S}a", SEE_ALSO, f"https://site{number}.example/page") for number in range(30_000)]
    data = as_sssom(Dump({}, links))
    assert data.count(b"\n#  ") < 15_000 and read_back(data) == set(links)


def test_a_turned_mapping_gets_its_subjects_label():
    table = f"subject_id\tsubject_label\tpredicate_id\tobject_id\tobject_label\n{T}1\tOurs\t{EXACT}\t{GND}{A}\tTheirs\n"
    assert read_back(table.encode(), meta={"PREFIX": GND}) == {Link(GND + A, EXACT, f"{T}1", "Ours")}
