import pytest
from support import GND, A, B, refused_register, register

XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'
EXPORT = f"""<x:export xmlns:x="urn:x"><x:row x:nr="a"><name><first>Anna</first><last>M</last></name>
<id type="viaf">{B}</id><id type="gnd">{A}</id></x:row><x:row x:nr="b"/></x:export>"""


def person(name, number, content=""):
    return f'<person {XI} xml:id="{name}"><idno type="gnd">{number}</idno>{content}</person>'


def listed(content):
    return f"<listPerson {XI}>{content}</listPerson>"


def folder_of(tmp_path, **files):
    for name, text in files.items():
        (tmp_path / f"{name}.xml").write_text(text)
    return tmp_path


@pytest.mark.parametrize("records", ["row", "export.row", "x:row"])
def test_any_xml_is_read_by_the_name_of_its_records(records):
    assert register(EXPORT, records=records, columns="source=id,target=@nr,label=name") == ([f"{A} a Anna M"], {})


@pytest.mark.parametrize(("records", "cause"), [(None, "--records row"), ("line", "row (2)")])
def test_the_elements_are_listed_for_choosing(records, cause):
    assert cause in refused_register(EXPORT, records=records).message


def test_an_element_of_a_tei_entry_can_be_asked_about():
    data = listed(person("a", A, '<sex value="f"/>') + person("b", B))
    assert register(data, where={"sex.@value": "f"})[0] == [f"{A} a"]


@pytest.mark.parametrize("names", ["ab", "ba"])
def test_an_included_file_is_read_once_in_any_order(tmp_path, names):
    files = {names[0]: listed(f'<xi:include href="{names[1]}.xml"/>' * 2), names[1]: person("p", A)}
    assert register(folder_of(tmp_path, **files)) == ([f"{A} p"], {})


def test_a_part_of_a_record_may_be_included_again_and_again(tmp_path):
    include = '<xi:include href="n.xml"><xi:fallback><persName>Other</persName></xi:fallback></xi:include>'
    folder_of(tmp_path, a=listed(person("a", A, include) + person("b", B, include)), n="<persName>Anna</persName>")
    assert register(tmp_path / "a.xml") == ([f"{A} a Anna", f"{B} b Anna"], {})


def test_an_include_may_ask_for_one_element_or_for_text(tmp_path):
    name = '<persName>A<xi:include href="t.xml" parse="text"/></persName>'
    others = listed(person("a", A, name) + person("b", B))
    folder_of(tmp_path, a=listed('<xi:include href="o.xml" xpointer="a"/>'), o=others, t="nna")
    assert register(tmp_path / "a.xml")[0] == [f"{A} a Anna"]


@pytest.mark.parametrize(
    ("href", "cause"),
    [
        ("../out.xml", "out of the input's folder"),
        ("link.xml", "out of the input's folder"),
        ("http://127.0.0.1/b.xml", "URL"),
        ("gone.xml", "no file"),
        ("b.xml", "circle"),
    ],
)
def test_an_include_that_cannot_be_followed_stops_the_run(tmp_path, href, cause):
    (folder := tmp_path / "in").mkdir()
    folder_of(tmp_path, out=person("o", B))
    (folder / "link.xml").symlink_to(tmp_path / "out.xml")
    folder_of(folder, a=listed(person("a", A) + f'<xi:include href="{href}"/>'), b=listed('<xi:include href="a.xml"/>'))
    assert cause in refused_register(folder / "a.xml").message


def test_an_include_in_a_pipe_stops_the_run():
    assert "'b.xml' cannot be followed" in refused_register(listed('<xi:include href="b.xml"/>')).message


def test_a_cited_source_is_the_identifier_only_for_want_of_another():
    cited = f'<person xml:id="b" source="{GND}{B}"><idno type="viaf">1</idno></person>'
    assert register(listed(person("a", A, f'<persName source="{GND}{B}"/>') + cited))[0] == [f"{A} a", f"{B} b"]
