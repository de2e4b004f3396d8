import json
import subprocess

import pytest
from lxml import etree
from support import (
    AWKWARD,
    EXAMPLES,
    HEADER,
    ROOT,
    SEE_ALSO,
    S,
    T,
    converted,
    link_lines,
    read_all,
    written,
)

from beacon2rdf import Link


def test_the_xml_schema_accepts_our_output_and_rejects_faults():
    schema = etree.RelaxNG(etree.parse(ROOT / "shapes/beacon.rng"))
    assert schema.validate(etree.parse(EXAMPLES / "portraits.xml"))
    assert schema.validate(etree.fromstring(converted(AWKWARD, "beacon-xml")))
    assert schema.validate(etree.fromstring('<beacon xmlns="http://purl.org/net/example"><link id="a"/></beacon>'))
    for wrong in (
        "><link/>",
        '><link id="a"/>',
        ' update="rarely">',
        ' timestamp="soon">',
        '><link source="a">x</link>',
    ):
        assert not schema.validate(etree.fromstring(f'<beacon xmlns="http://purl.org/net/beacon"{wrong}</beacon>'))


def test_lines_are_sorted_by_source():
    assert link_lines(converted(HEADER + "ab\na|x\nb\n", "beacon").decode()) == ["a|x", "ab", "b"]


@pytest.mark.parametrize("to", ["beacon", "beacon-xml"])
def test_text_stays_text(to):
    sources = [S + "%23PREFIX:x", S + "%22a%22", S + "%2C", S + "FORMAT%3A%20BEACON", S + "%3D" * 7]
    links = [Link(source, SEE_ALSO, T + "x", "a|b\n#TARGET: <c>") for source in sources] + [
        Link(S + "z", SEE_ALSO, T + "z")
    ]
    dump, counts = written(links, {"NAME": "x\n#PREFIX: http://example.net/"}, to=to)
    again, read = read_all(dump)
    assert {link.source for link in again} == {*sources, S + "z"}
    assert again[0].label == ("a¦b #TARGET: <c>" if to == "beacon" else "a|b #TARGET: <c>")
    assert (read.meta["NAME"], set(counts)) == ("x #PREFIX: http://example.net/", {"text-changed"})


def test_a_label_and_hits_take_two_lines():
    assert link_lines(written([Link(S + "a", SEE_ALSO, T + "a", "Ada", 3)])[0]) == ["a|3", "a|Ada"]


def test_the_reference_implementation_reads_our_output_to_the_same_links(reference, tmp_path):
    for targets in (["1", "2"], ["K%C3%B6ln", "a%2Fb%20c"], ["x/K%C3%B6ln", "y/a%20b"]):
        links = [
            Link(S + "a", SEE_ALSO, T + targets[0], "Müller, N"),
            Link(S + "b", SEE_ALSO, T + targets[1], None, 3),
            Link(S + "c", SEE_ALSO, T + "c"),
        ]
        links = [link._replace(relation="http://www.w3.org/2002/07/owl#sameAs") for link in links]
        (tmp_path / "dump.txt").write_text(written(links)[0])
        output = subprocess.run(
            [reference, "-f", "json", tmp_path / "dump.txt"], capture_output=True, check=True
        ).stdout
        theirs = [json.loads(line) for line in output.splitlines()]
        assert [(link["source"], link["relation"], link["target"], link["annotation"]) for link in theirs] == [
            (*link[:3], link.label or str(link.hits or "")) for link in links
        ]
