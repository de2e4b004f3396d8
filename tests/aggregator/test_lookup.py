import csv
import io
import json
import re

import pytest
from lxml import etree
from servers import see_also_server
from sites import HarvestedSite
from support import GND, ROOT, A, B, C, T, run

import beacon2rdf

OLD, UNLISTED, VIAF = "185808069", "118549553", "http://viaf.org/viaf/"
MARKUP = '<b>"Bold" & =1</b>'
DUMPS = {
    "zeta": f"#PREFIX: {GND}\n#TARGET: {T}z/\n#NAME: Personen\n#INSTITUTION: Archiv\n{A}|{MARKUP}\n{OLD}\n",
    "alpha": f"#PREFIX: {GND}\n#TARGET: https://www.b.example/\n#NAME: Personen\n{A}\n{B}\n",
    "copy": f"#PREFIX: {GND}\n#TARGET: {T}z/\n#NAME: Personen\n{A}\n",
    "viaf": f"#PREFIX: {VIAF}\n#TARGET: {T}v/\n{UNLISTED}|A stranger\n123456780|No GND number\n",
}


def harvested(folder):
    site = HarvestedSite(None, folder)
    for name, data in DUMPS.items():
        (folder / name).write_text(data)
    (folder / "merged.tsv").write_text(f"old\tnew\n{OLD}\t{B}\n")
    site.sources.write_text('redirects = "merged.tsv"\n' + "".join(f'[{name}]\npath = "{name}"\n' for name in DUMPS))
    assert site.harvest()[0] == 0
    return site


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    return harvested(tmp_path_factory.mktemp("lookup")).index


@pytest.fixture(scope="module")
def server(index):
    with see_also_server("--index", index) as client:
        yield client


def field(index, identifier, name, **options):
    return [link[name] for link in beacon2rdf.lookup(identifier, index=index, **options)[identifier]["links"]]


def test_each_identifier_gets_the_server_s_answer_in_the_order_given(index, server):
    given = [f"(DE-588){B}", C, OLD, UNLISTED, A, "nobody"]
    text = "# Our persons\r\n" + "\r\n".join([*given, C])
    done = run("lookup", "--index", index, "--ids", "-", "--exclude", "zeta", stdin=text.encode())
    expected = [(key, server.get(f"/id/{key}?format=json&exclude=zeta").json()) for key in given]
    assert list(json.loads(done.out).items()) == expected
    assert beacon2rdf.lookup(given, index=index, exclude=["zeta"]) == dict(expected)
    assert (done.returncode, done.err) == (0, "4 links for 3 of 6 identifiers\n")


def test_a_dump_s_sources_keep_their_authority(index):
    dump = f"#NAME: Ours\n#PREFIX: {VIAF}\n#TARGET: {T}\n{UNLISTED}\n".encode()
    answer = json.loads(run("lookup", "--index", index, "--ids", "-", stdin=dump).out)[UNLISTED]
    assert [link["label"] for link in answer["links"]] == ["A stranger"]


def test_a_valid_gnd_number_is_not_answered_with_a_stranger(index, server):
    answer = beacon2rdf.lookup(UNLISTED, index=index)[UNLISTED]
    assert (answer["uri"], answer["links"], answer["others"]) == (GND + UNLISTED, [], [VIAF + UNLISTED])
    assert server.get(f"/seealso?format=seealso&id={UNLISTED}").json()[3] == []
    assert server.get(f"/seealso?format=redirect&id={UNLISTED}").status_code == 404
    assert "A stranger" in server.get(f"/?id={UNLISTED}", follow_redirects=True).text
    assert field(index, "123456780", "label") == ["No GND number"]


def test_providers_come_as_listed_and_a_target_stands_with_the_first(index, server):
    assert field(index, A, "source") == ["zeta", "alpha"]
    assert field(index, A, "source", exclude="zeta") == ["alpha", "copy"]
    assert f"\n{A}|2\n" in server.get("/beacon.txt").text
    assert server.get(f"/resolve/copy/{A}").status_code == 302


def test_providers_of_one_name_are_told_apart(server):
    titles = [source["provider"] for source in server.get("/sources.json").json()["sources"]]
    assert titles == ["Personen (Archiv)", "Personen (b.example)", "Personen (copy)", "example.com"]


def test_an_old_number_gets_the_links_of_the_new_one_and_is_told_so(index, server):
    old, new = beacon2rdf.lookup([OLD, B], index=index).values()
    assert (old["uri"], old["merged_from"], old["links"]) == (GND + B, GND + OLD, new["links"])
    assert [link["target"] for link in new["links"]] == [f"{T}z/{OLD}", f"https://www.b.example/{B}"]
    assert f"{GND}{OLD} has been merged" in server.get(f"/id/{OLD}").text
    assert f"gnd:{OLD} owl:sameAs" in server.get(f"/id/{OLD}?format=ttl").text.replace(f"<{GND}{OLD}>", f"gnd:{OLD}")


def test_new_redirects_reach_unchanged_and_failing_sources(tmp_path):
    site = harvested(tmp_path)
    (tmp_path / "more.tsv").write_text(f"{A}\t{C}\n")
    (tmp_path / "alpha").unlink()
    site.harvest("--redirects", tmp_path / "more.tsv")
    assert field(site.index, C, "about") == [GND + C, GND + A]


def test_a_bad_redirect_file_stops_the_harvest_before_it_writes(tmp_path):
    site = harvested(tmp_path)
    before = site.index.read_bytes()
    (tmp_path / "merged.tsv").write_text("<html>")
    assert (site.harvest(), site.index.read_bytes()) == ((1, []), before)


def test_csv_has_a_row_for_each_link(index, tmp_path):
    run("lookup", A, C, "--index", index, "-o", tmp_path / "links.csv")
    rows = csv.DictReader(io.StringIO((tmp_path / "links.csv").read_text()))
    assert [(row["id"], row["source"], row["label"]) for row in rows] == [(A, "zeta", MARKUP), (A, "alpha", "")]


def test_the_documented_stylesheet_keeps_a_label_with_markup_as_text(index, tmp_path):
    run("lookup", A, "a\x01<b", "--index", index, "-o", tmp_path / "see-also.xml")
    manual = (ROOT / "docs/guides/static-site.md").read_text()
    (tmp_path / "page.xsl").write_text(re.search(r"```xml\n(<xsl:stylesheet.*?)```", manual, re.DOTALL)[1])
    person = etree.XML(f'<person xmlns="http://www.tei-c.org/ns/1.0"><idno type="GND">{A}</idno></person>')
    page = etree.HTML(str(etree.XSLT(etree.parse(tmp_path / "page.xsl"))(person)))
    links = [(link.get("href"), link.text) for link in page.iter("a")]
    assert links == [
        (f"{T}z/{A}", f"Personen (Archiv): {MARKUP}"),
        (f"https://www.b.example/{A}", "Personen (b.example)"),
    ]
    assert not list(page.iter("b"))


@pytest.mark.parametrize(("ids", "told"), [("", "empty"), ("# None\n", "no identifier"), ("<html>", "HTML")])
def test_a_file_without_identifiers_leaves_the_old_output(index, tmp_path, ids, told):
    (tmp_path / "old.json").write_text("old")
    done = run("lookup", "--index", index, "--ids", "-", "-o", tmp_path / "old.json", stdin=ids.encode())
    assert (done.returncode, told in done.err, (tmp_path / "old.json").read_text()) == (1, True, "old")


def test_a_misspelt_source_is_pointed_out_and_the_index_is_not_overwritten(index):
    assert "no source is called 'zetta'" in run("lookup", A, "--index", index, "--exclude", "zetta").err
    assert run("lookup", A, "--index", index, "-o", index).returncode == 1
