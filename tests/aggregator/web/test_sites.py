"""The service as a site that embeds it, and its visitors, meet it."""

import re
from xml.etree import ElementTree

import pytest
from servers import see_also_server
from support import GND, A, B, C, T, read_all, run

from beacon2rdf.aggregator.web.visitor_messages import for_visitors
from beacon2rdf.model.codes import CODES

VIAF = "http://viaf.org/viaf/"
BASE = "https://example.net/links/"
NAME = "Müller, <Jörg>"


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sites")
    dumps = {
        "lexicon": f"#NAME: Lexicon\n{A}|{NAME}\n",
        "union": f"#NAME: Union Catalogue\n#INSTITUTION: Libraries\n{A}|12\n{B}|3\n",
        "letters": "#NAME: Letters\n" + "".join(f"{C}|Letter {number}|{number}\n" for number in range(2050)),
        **{f"p{n:02}": f"#NAME: Archive of Region {n}\n{C}|Anna Weiß\n" for n in range(29)},
    }
    dumps = {name: f"#PREFIX: {GND}\n#TARGET: {T}{name}/\n{data}" for name, data in dumps.items()}
    dumps["viaf"] = f"#PREFIX: {VIAF}\n#TARGET: {T}viaf/\n{A}|Someone Else\n"
    dumps["urn"] = f"#FORMAT: BEACON\nurn:isbn:1||{T}urn/1\n"
    dumps["same"] = f"#PREFIX: http://www.wikidata.org/entity/\n#TARGET: {GND}\nQ1||{A}\n"
    for name, data in dumps.items():
        (folder / name).write_text(data)
    (folder / "list.toml").write_text("".join(f'[{name}]\npath = "{name}"\n' for name in dumps) + "same-as = true\n")
    assert run("harvest", folder / "list.toml", "--index", folder / "links.db").returncode == 0
    return folder / "links.db"


@pytest.fixture(scope="module")
def server(index):
    with see_also_server("--index", index) as client:
        yield client


def seealso(server, identifier, **parameters):
    return server.get("/seealso", params={"id": identifier, "format": "seealso", **parameters}).json()[1:]


def test_a_label_names_its_provider_and_its_hits(server):
    assert seealso(server, A)[:2] == [[f"Lexicon: {NAME}", "Union Catalogue (12)"], ["", "Libraries"]]


@pytest.mark.parametrize(
    "spelling",
    [
        f"(DE-588){A}",
        f"https://lobid.org/gnd/{A}.json",
        f"GND:{A}",
        f"d-nb.info/gnd/{A}/about",
        "118.540.238",
        "wd:Q1",
        "Q1",
    ],
)
def test_every_spelling_finds_the_same_links(server, spelling):
    assert seealso(server, spelling) == seealso(server, A)


@pytest.mark.parametrize(
    "choice", ["exclude=lexicon,gone", "sources=union", "sources=union&sources=lexicon&exclude=lexicon"]
)
@pytest.mark.parametrize(
    "path",
    [f"/seealso?id={A}&format={name}" for name in ("seealso", "redirect", "sources")]
    + [f"/id/{A}?format={name}" for name in ("html", "json", "ttl", "jsonld")],
)
def test_every_look_up_keeps_to_the_chosen_sources(server, path, choice):
    answer = server.get(f"{path}&{choice}")
    assert set(re.findall(rf"{T}(\w+)/", answer.text + answer.headers.get("Location", ""))) == {"union"}


def test_leaving_out_sources_does_not_turn_to_another_person(server):
    assert seealso(server, A, exclude="union,lexicon") == [[], [], []]


def test_a_source_resolves_the_meaning_that_it_has(server):
    assert server.get(f"/resolve/viaf/{A}").headers["Location"] == f"{T}viaf/{A}"


def test_links_come_as_json(server):
    answer = server.get(f"/id/{A}?format=json").json()
    links = [[link[key] for key in ("provider", "label", "hits", "target")] for link in answer.pop("links")]
    assert links == [["Lexicon", NAME, None, f"{T}lexicon/{A}"], ["Union Catalogue", None, 12, f"{T}union/{A}"]]
    same_as = ["http://www.wikidata.org/entity/Q1"]
    assert answer == {"id": A, "uri": GND + A, "name": NAME, "same_as": same_as, "others": [VIAF + A]}


@pytest.mark.parametrize("path", ["/sources.json", "/?format=json"])
def test_sources_come_as_json(server, path):
    union = next(source for source in server.get(path).json()["sources"] if source["name"] == "union")
    assert (union["provider"], union["links"], union["status"]) == ("Union Catalogue", 2, "ok")


def test_the_format_redirect_goes_to_one_link_or_offers_several(server):
    answers = [server.get(f"/seealso?id={identifier}&format=redirect") for identifier in (B, A, "1")]
    assert ([answer.status_code for answer in answers], answers[0].headers["Location"]) == (
        [302, 300, 404],
        f"{T}union/{B}",
    )


@pytest.mark.parametrize(("identifier", "status"), [(A, 300), ('"><&', 404), ("", 200)])
def test_an_id_without_a_format_lists_the_formats(server, identifier, status):
    answer = server.get("/seealso", params={"id": identifier})
    formats = ElementTree.fromstring(answer.content)
    assert (answer.status_code, formats.get("id", ""), len(formats)) == (status, identifier, 4)


def test_the_opensearch_templates_work(server):
    description = ElementTree.fromstring(server.get("/seealso?format=opensearchdescription").content)
    for url in description.iterfind("{*}Url"):
        assert (
            f"{T}union/{B}" in server.get(url.get("template").replace("{searchTerms}", B), follow_redirects=True).text
        )


def test_look_ups_can_be_cached(server):
    for path in (f"/seealso?id={A}&format=seealso", f"/id/{A}", "/beacon.txt"):
        headers = server.get(path).headers
        assert "max-age" in headers["Cache-Control"]
        assert server.get(path, headers={"If-None-Match": headers["ETag"]}).status_code == 304


def test_the_dump_keeps_its_prefix_beside_another_authority_and_is_compressed(server):
    answer = server.get("/beacon.txt")
    links, dump = read_all(answer.content)
    assert (answer.headers["Content-Encoding"], dump.meta["PREFIX"]) == ("gzip", GND + "{ID}")
    assert {link.source: server.get(link.target + "?format=json").json()["uri"] for link in links} == {
        uri: uri for uri in (VIAF + A, GND + A, GND + B, GND + C)
    }
    assert "does not fit PREFIX: urn:isbn:1\n" in answer.text
    assert "Content-Encoding" not in server.get("/beacon.txt", headers={"Accept-Encoding": "identity"}).headers


def test_redirects_keep_to_the_base_url(index):
    with see_also_server("--index", index, "--base-url", BASE) as server:
        places = [
            server.get(path).headers["Location"] for path in ("/validate/", "/seealso/?id=1", f"/?id={A}&exclude=a")
        ]
        assert places == [BASE + path for path in ("validate", "seealso?id=1", f"id/{A}?exclude=a")]
        assert "Disallow: /links/validate\n" in server.get("/robots.txt").text


def test_a_visitor_finds_a_person_by_name(browser, server):
    page = browser.new_page()
    page.goto(server.url)
    page.get_by_role("searchbox").fill("jorg müller")
    page.keyboard.press("Enter")
    page.get_by_role("link", name=NAME).click()
    assert page.get_by_role("heading").inner_text() == NAME
    assert page.locator("h1 + p").inner_text() == f"{GND}{A}, same as http://www.wikidata.org/entity/Q1"
    page.goto(f"{server.url}/id/{A}")
    page.get_by_role("link", name=VIAF + A).click()
    assert page.get_by_role("heading").inner_text() == "Someone Else"


@pytest.mark.parametrize(("width", "height", "screens"), [(1280, 800, 1.5), (360, 800, 2.25)])
def test_thirty_providers_fit_and_a_long_one_is_paged(browser, server, width, height, screens):
    page = browser.new_page(viewport={"width": width, "height": height})
    page.goto(f"{server.url}/id/{C}")
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.evaluate("document.documentElement.scrollHeight") <= screens * height
    page.get_by_role("link", name="All 2,050 links of Letters").click()
    page.get_by_role("link", name="Next").click()
    letters = page.get_by_role("link", name=re.compile("^Letter "))
    letters.filter(has_text="Letter 100").wait_for()
    assert letters.all_inner_texts() == [f"Letter {number}" for number in range(100, 200)]


def test_the_validator_answers_a_script_in_json(server):
    for request in ({"params": {"format": "json"}}, {"headers": {"Accept": "application/json"}}):
        answer = server.post("/validate", content=f"#PREFIX: {GND}\n#TARGET: {T}\n{A}\n{A}\n", **request).json()
        assert (answer["dumps"][0]["links"], answer["dumps"][0]["counts"]["duplicate"]) == (1, 1)
        assert "paste" in server.post("/validate", files={"text": (None, " ")}, **request).json()["error"]


@pytest.mark.parametrize(
    "dump", [b"#FORMAT: BEACON\na\n", f"#PREFIX: {GND}\n#TARGET: {T}\n{A}|1|M\xfcller, J\n".encode("latin-1")]
)
def test_the_validator_s_page_advises_no_option(server, dump):
    page = server.post("/validate", content=dump).text
    assert ("Fix:" in page, re.findall(r" --[a-z]+", page)) == (True, [])


def test_every_cure_has_words_left_for_a_visitor():
    assert all(
        re.fullmatch(r"[A-Z](?:(?!--).)+[^.]\.", for_visitors(code.cure))
        for code in CODES.values()
        if "--" not in code.cure[:25]
    )
    assert for_visitors("'a; --b' is odd; mend it, or use --set X=…") == "'a; --b' is odd; mend it"
