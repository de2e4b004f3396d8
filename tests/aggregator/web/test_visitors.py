"""The pages as a visitor and an archivist meet them: in both languages, and on a small screen."""

import html
import re

import pytest
from servers import see_also_server
from support import GND, A, B, C, T, run

from beacon2rdf.aggregator.web import wording
from beacon2rdf.aggregator.web.languages import LANGUAGES
from beacon2rdf.aggregator.web.uploads import Uploads
from beacon2rdf.model.codes import CODES

NAPOLEON, UNLINKED = "118586408", "118505602"
DUMPS = {
    "one": f"#NAME: One\n#TIMESTAMP: 2011-03-04\n#DESCRIPTION: The first\n{A}|Goethe, Johann Wolfgang (1749-1832)\n"
    f"{NAPOLEON}|Napoleon I.\n{B}|Schiller, Friedrich\n10000000x\n",
    "two": f"{A}|Goethe, Johann Wolfgang\n{NAPOLEON}|Napoleon I., Kaiser\n{C}|Somebody, Else\n",
    "three": f"{A}|Goethe, Johann Wolfgang\n{NAPOLEON}|Bonaparte, Lucien\n",
    "wrong": f"{A}|Goethe, August\n",
    "pictures": f"{NAPOLEON}|Charlet, Nicolas: Lithografie, 1842\n4056366-2|Kupferstich, ca. 1640\n",
    "nothing": "",
    "names": f"{C}|Herder, Johann Gottfried\n{UNLINKED}|Bachmann, Ingeborg\n",
}
HEAD = f"#PREFIX: {GND}\n#TARGET: {T}{{ID}}\n\n"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("visitors")
    for name, text in DUMPS.items():
        (folder / name).write_text(f"#PREFIX: {GND}\n#TARGET: {T}{name}/{{ID}}\n{text}")
    tables = "".join(f"[{name}]\npath = '{name}'\n" for name in ("gone", *DUMPS))
    (folder / "sources.toml").write_text(tables + "names = true\n")
    run("harvest", folder / "sources.toml", "--index", folder / "links.db")
    with see_also_server("--index", folder / "links.db") as client:
        yield client


@pytest.fixture(params=["en", "de"])
def page(browser, request):
    page = browser.new_page(locale=request.param, viewport={"width": 360, "height": 700})
    page.say = LANGUAGES[request.param].say
    yield page
    page.close()


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= 360


def search(server, text):
    return server.get("/", params={"id": text, "format": "json"}, follow_redirects=True).json()


def check(page, server, text):
    page.goto(f"{server.url}/validate")
    page.fill("textarea", text)
    submit(page)


def submit(page):
    with page.expect_navigation():
        page.locator("main button").click()


@pytest.mark.parametrize(
    ("number", "name"), [(NAPOLEON, "Napoleon I., Kaiser"), ("4056366-2", None), (C, "Herder, Johann Gottfried")]
)
def test_variants_agree_captions_do_not_vote_and_a_source_of_names_wins(server, number, name):
    assert search(server, number)["name"] == name


def test_a_source_of_names_is_searched_and_shows_no_link(server):
    assert [link["source"] for link in search(server, C)["links"]] == ["two"]
    assert [(hit["uri"], hit["sources"]) for hit in search(server, "bachmann")["matches"]] == [(GND + UNLINKED, 0)]
    assert UNLINKED not in server.get("/beacon.txt").text


def test_a_hit_has_the_name_of_its_page(server):
    assert search(server, "august goethe")["matches"] == [
        {
            "uri": GND + A,
            "name": "Goethe, Johann Wolfgang",
            "label": "Goethe, August",
            "dates": "1749-1832",
            "sources": 4,
        }
    ]


def test_another_label_is_shown_only_if_the_name_does_not_match(page, server):
    found_as = page.say("Found as “{label}”", label="Goethe, August")
    for text, is_shown in [("august", True), ("goethe", False)]:
        page.goto(f"{server.url}/?id={text}")
        hit = page.inner_text("main li")
        assert (hit.startswith("Goethe, Johann Wolfgang"), found_as in hit, fits(page)) == (True, is_shown, True)


def test_a_hit_follows_a_harvest_and_a_filter(tmp_path):
    def harvest(*names):
        for name in names:
            (tmp_path / name).write_text(f"#PREFIX: {GND}\n#TARGET: {T}{name}/{{ID}}\n{A}|Goethe, Johann\n")
        (tmp_path / "sources.txt").write_text("\n".join(names))
        run("harvest", tmp_path / "sources.txt", "--index", tmp_path / "links.db")

    def sources(**wanted):
        return server.get("/", params={"id": "goethe", "format": "json", **wanted}).json()["matches"][0]["sources"]

    harvest("a.txt")
    with see_also_server("--index", tmp_path / "links.db") as server:
        assert sources() == 1
        harvest("a.txt", "b.txt")
        assert (sources(), sources(exclude="a"), sources()) == (2, 1, 2)


@pytest.mark.parametrize("text", ["Goethe, J. W.", "J. W. Goethe", "Goethe, Joh. Wolfg.", f"GND {A}", f"{A}."])
def test_what_people_type_is_found(server, text):
    answer = search(server, text)
    assert [hit["uri"] for hit in answer.get("matches", [answer])] == [GND + A]


@pytest.mark.parametrize(
    ("typed", "start"),
    [("118632477", "This is a well-formed"), ("118540239", "This looks like"), ("xy zzy", "Nothing was found")],
)
def test_a_dead_end_says_which_it_is_and_keeps_the_text(page, server, typed, start):
    page.goto(f"{server.url}/source/one")
    page.get_by_role("searchbox").fill(typed)
    with page.expect_navigation():
        page.keyboard.press("Enter")
    english = next(text for text in LANGUAGES["de"].texts if text.startswith(start))
    assert page.say(english, authority="GND") in page.inner_text("main")
    assert page.get_by_role("searchbox").input_value() == typed
    assert page.locator(f'main a[href="{GND}{typed}"]').count() == ("well-formed" in start)


def test_a_filter_that_hides_all_links_says_so(server):
    assert "but others have" in server.get(f"/id/{A}?sources=pictures").text


def test_the_sources_have_their_own_dates_and_pages(page, server):
    sources = {row["name"]: row for row in server.get("/sources.json").json()["sources"]}
    assert (sources["one"]["date"], sources["two"]["date"], sources["nothing"]["empty"]) == ("2011-03-04", None, True)
    page.goto(server.url)
    text = page.inner_text("main")
    assert all(part in text for part in ("2011-03-04", page.say("empty"), f"Goethe, Johann Wolfgang ({A})"))
    assert (sources["gone"]["problem"].partition(";")[0] in text) == (page.say("ok") == "ok")
    assert fits(page)
    page.get_by_role("link", name="One", exact=True).click()
    page.wait_for_selector(".facts")
    assert all(part in page.inner_text("main") for part in ("The first", "identifier-repaired", "10000000x"))
    assert fits(page)
    assert [server.get(f"/source/{name}").status_code for name in ("gone", "names", "nobody")] == [200, 200, 404]


def test_a_site_owner_gets_a_snippet_that_works(page, server):
    page.goto(server.url)
    page.get_by_role("link", name=page.say("SeeAlso API")).click()
    page.select_option("select", "one")
    submit(page)
    snippet = page.inner_text("pre")
    assert fits(page) and "&exclude=one" in snippet
    site = page.context.browser.new_page(bypass_csp=True)
    site.goto(f"{server.url}/health")
    site.set_content(snippet)
    site.wait_for_selector("li a")
    assert site.locator("li a").count() == 3
    site.close()


def test_a_pasted_dump_is_corrected_beside_its_findings_in_either_language(page, server):
    text = "\n" + HEAD + f"{A}\n" + "|x\n" * 7
    check(page, server, text)
    assert (page.input_value("textarea"), fits(page)) == (text, True)
    assert page.say("The download leaves this out.") in page.inner_text("main")
    assert "no-source (7)" in page.inner_text("p.warning")
    page.locator("summary").click()
    assert page.locator(".card").first.locator("li:visible").count() == 7
    with page.expect_navigation():
        page.locator("a[hreflang]").click()
    assert (page.input_value("textarea"), "no-source" in page.inner_text("main"), fits(page)) == (text, True, True)
    page.fill("textarea", HEAD + A)
    submit(page)
    assert page.locator("main .ok").count() == 1


def test_a_file_beside_a_text_is_not_picked_in_silence(page, server):
    page.goto(f"{server.url}/validate")
    submit(page)
    assert page.get_by_role("alert").inner_text() == page.say("Choose a file, or paste a dump.")
    page.fill("textarea", HEAD + A)
    page.set_input_files("#file", {"name": "a.txt", "mimeType": "text/plain", "buffer": b"x"})
    submit(page)
    assert (page.get_by_role("alert").count(), page.input_value("textarea")) == (1, HEAD + A)


def test_all_findings_are_a_download_and_the_repaired_dump_has_another_name(server):
    page = server.post("/validate", files={"file": ("mine.txt", HEAD + f"{A}\n" + "=1\n" * 150)}).text
    path = re.search(r'href="(/validate/\w+)\.csv"', page)[1]
    table = server.get(f"{path}.csv?lang=de").text
    assert (table.count("bad-identifier"), "keine Kennung" in table, ",'=1" in table) == (150, True, True)
    assert "mine-repaired.txt" in server.get(f"{path}.txt").headers["Content-Disposition"]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (HEAD, "The dump has no link."),
        (HEAD + "nobody\n", "None of its links is sound."),
        (HEAD + f"gnd,name\n{A},Goethe\n", "This is a table, not a dump."),
        (b"\x89PNG\r\n\x1a\n" + bytes(99), "This is a picture."),
        (b"7z\xbc\xaf'\x1c" + bytes(99), "This is an archive."),
    ],
)
def test_what_is_no_good_dump_is_called_by_its_name(server, data, words):
    page = html.unescape(server.post("/validate?lang=de", content=data).text)
    assert (LANGUAGES["de"].texts[words] in page, 'class="ok"' in page, "Adresse" in page) == (True, False, False)


def test_every_finding_has_its_german():
    german = LANGUAGES["de"]
    assert german.codes.keys() == CODES.keys()
    texts = [*wording.WHEN_REWRITTEN.values(), *(text for pair in wording.OTHER_FILES.values() for text in pair)]
    assert [text for text in texts if text not in german.texts] == []


def test_an_upload_that_was_pushed_out_does_not_blame_the_clock(server, tmp_path):
    uploads, tokens = Uploads(tmp_path), []
    for _ in range(17):
        tokens.append(uploads.new_token())
        uploads.keep(tokens[-1], "a.txt")
    assert sum(map(uploads.was_displaced, tokens)) == sum(not uploads.name_of(token) for token in tokens) == 1
    expired = server.get(f"/validate/{tokens[0]}.txt")
    assert (expired.status_code, "quarter of an hour. Please" in expired.text, "<textarea" in expired.text) == (
        404,
        True,
        True,
    )
