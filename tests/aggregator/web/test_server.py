import gzip
import re
from concurrent.futures import ThreadPoolExecutor

import pyshacl
import pytest
import rdflib
from pyoxigraph import RdfFormat
from servers import Folder, see_also_server, serving
from support import EXAMPLES, GND, HEADER, ROOT, SEE_ALSO, S, T, converted, numbered_dump, read_all, run, triples

SCRIPT = "<script>document.title='run'</script>"
GOETHE = "118540238"


@pytest.fixture(scope="module")
def pages(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pages")
    (folder / "goethe.html").write_text("<h1>A local page</h1>")
    with serving(Folder, folder=folder) as server:
        yield server


@pytest.fixture(scope="module")
def server(tmp_path_factory, pages):
    folder = tmp_path_factory.mktemp("dumps")
    (folder / "local.txt").write_text(
        f"#PREFIX: {GND}\n#NAME: <b>Local</b>\n#HOMEPAGE: javascript:alert(1)\n"
        f"{GOETHE}|{SCRIPT}|{pages.url}/goethe.html\n"
        f"{GOETHE}|7|urn:isbn:1\n118607626||ftp://example.org/a\n"
    )
    (folder / "broken.txt").write_text("<html>")
    dumps = [
        EXAMPLES / "hits.txt",
        folder / "local.txt",
        EXAMPLES / "persons.txt",
        EXAMPLES / "portraits.xml",
        folder / "broken.txt",
    ]
    with see_also_server(*dumps) as client:
        yield client


def test_seealso_lists_labels_descriptions_and_targets(server, pages):
    answer = server.get("/seealso", params={"id": GOETHE, "format": "seealso"})
    assert answer.headers["Access-Control-Allow-Origin"] == "*"
    identifier, labels, descriptions, uris = answer.json()
    assert (identifier, descriptions) == (GOETHE, ["goethe", "", "", "Example Library", "", ""])
    assert labels[1:4] == [f"<b>Local</b>: {SCRIPT}", "<b>Local</b> (7)", "Lexicon of Weimar Classicism"]
    assert labels[0].endswith(": 412 titles in the catalogue")
    assert uris[1] == pages.url + "/goethe.html"
    assert (
        server.get("/seealso", params={"id": "http://d-nb.info/gnd/" + GOETHE, "format": "seealso"}).json()[3] == uris
    )


@pytest.mark.parametrize("identifier", ["nobody", "", "' OR 1=1 --", "\0", "http://[", "%"])
def test_no_hit_is_200_with_empty_lists(server, identifier):
    answer = server.get("/seealso", params={"id": identifier, "format": "seealso"})
    assert (answer.status_code, answer.json()) == (200, [identifier, [], [], []])


def test_jsonp_takes_only_harmless_callbacks(server):
    assert server.get("/seealso?id=x&format=seealso&callback=a.b[0]").text == 'a.b[0](["x", [], [], []]);'
    for callback in ("alert(1)", "a%0A", ""):
        assert server.get(f"/seealso?id=x&format=seealso&callback={callback}").status_code == 400


def test_seealso_without_a_known_format_lists_the_formats(server):
    assert '<format name="seealso"' in server.get("/seealso?id=x").text
    assert server.get("/seealso?id=x&format=pdf").status_code == 406


@pytest.mark.parametrize(
    ("accept", "syntax"),
    [("text/turtle", RdfFormat.TURTLE), ("text/html;q=0.5, application/ld+json", RdfFormat.JSON_LD)],
)
def test_an_identifier_is_served_as_rdf(server, accept, syntax):
    answer = server.get(f"/id/{GND}{GOETHE}", headers={"Accept": accept})
    assert f"<{GND}{GOETHE}> <{SEE_ALSO}> <https://lexicon.example.org/person/{GOETHE}>" in triples(
        answer.content, syntax
    )
    assert answer.headers["Vary"] == "Accept"


def test_pages_escape_everything_and_link_only_to_the_web(server):
    for path, status in {
        "/": 200,
        f"/id/{GOETHE}": 200,
        f"/id/{SCRIPT}": 404,
        f"/resolve/x/{SCRIPT}": 404,
        "/validate": 200,
        "/x": 404,
    }.items():
        page = server.get(path)
        assert (page.status_code, "<script" in page.text, "<b>" in page.text) == (status, False, False)
        assert "default-src 'none'" in page.headers["Content-Security-Policy"]
        assert all(re.match(r"https?://|[/?#]", url) for url in re.findall(r'href="([^"]*)"', page.text))
    assert "it looks like an HTML page" in server.get("/").text


def test_resolve_redirects_offers_a_choice_or_finds_nothing(server, pages):
    assert server.get(f"/resolve/local/{GOETHE}").headers["Location"] == pages.url + "/goethe.html"
    statuses = [
        server.get(f"/resolve/{path}").status_code
        for path in (f"persons/{GOETHE}", f"portraits/{GOETHE}", "local/118607626", "persons/1")
    ]
    assert statuses == [302, 300, 404, 404]


def test_the_dump_of_all_identifiers_points_back(server):
    links, dump = read_all(server.get("/beacon.txt").content)
    assert (len(links), links[0][::2], dump.findings.counts) == (4, (GND + GOETHE, f"{server.url}/id/{GOETHE}", 6), {})


def test_the_catalogue_conforms(server):
    graph = rdflib.Graph().parse(data=server.get("/catalog.ttl").text)
    assert len(list(graph.objects(None, rdflib.DCAT.dataset))) == 4
    assert pyshacl.validate(graph, shacl_graph=rdflib.Graph().parse(ROOT / "shapes/linkset.ttl"))[0]


def test_a_served_index_follows_a_harvest_and_mixes_namespaces(tmp_path):
    (tmp_path / "sources.toml").write_text(f'[a]\npath = "a.txt"\n[b]\npath = "{EXAMPLES}/persons.txt"')
    harvest = ["harvest", tmp_path / "sources.toml", "--index", tmp_path / "links.db"]
    (tmp_path / "a.txt").write_text(HEADER + "old\n")
    run(*harvest)
    with see_also_server("--index", tmp_path / "links.db", "--base-url", "https://example.net/links/") as client:
        assert [client.get(path).status_code for path in ("/id/old", "/id/a%2Fb%20%C3%B6")] == [200, 404]
        (tmp_path / "a.txt").write_text(HEADER + "a/b ö\n")
        run(*harvest)
        assert [client.get(path).status_code for path in ("/id/old", "/id/a%2Fb%20%C3%B6")] == [404, 200]
        assert 'href="/links/style.css"' in client.get("/").text
        links = read_all(client.get("/beacon.txt").content)[0]
        assert links[0].source == S + "a%2Fb%20%C3%B6"
        assert {client.get(link.target.removeprefix("https://example.net/links")).status_code for link in links} == {
            200
        }


def test_the_validator_offers_both_downloads(server):
    data = HEADER + "#TIMESTAMP: 2026/01/31\nb\na\na\n"
    for request in (
        {"files": {"file": ('x";.txt.gz', gzip.compress(data.encode()))}},
        {"files": {"text": (None, data)}},
        {"content": data},
    ):
        page = server.post("/validate", **request).text
        turtle, repaired = (server.get(path) for path in re.findall(r'href="(/validate/\w+\.t[tx][lt])"', page))
        assert "duplicate" in page and f'href="{T}b"' in page
        assert repaired.content == converted(data, "beacon")
        assert f"<{S}a> <{SEE_ALSO}> <{T}a>" in triples(turtle.content, RdfFormat.TURTLE)
        assert re.fullmatch(r'attachment; filename="[\w.-]+\.ttl"', turtle.headers["Content-Disposition"])
    assert server.get("/validate/guess.ttl").status_code == 404


def test_the_validator_has_limits_and_fetches_nothing(server, pages):
    megabyte, before = b"a" * (1 << 20), len(pages.requests)
    assert server.post("/validate", content=megabyte * 65).status_code == 413
    assert server.post("/validate", content=iter([megabyte] * 65)).status_code == 413
    assert server.post("/validate", files={"text": (None, " ")}).status_code == 400
    assert (
        "too-large"
        in server.post(
            "/validate", content=gzip.compress(HEADER.encode() + b"a\n") + gzip.compress(b"#" * 65535 + b"\n") * 1100
        ).text
    )
    assert "self-link" in server.post("/validate", content=pages.url + "/goethe.html").text
    assert len(pages.requests) == before


def test_look_ups_go_on_during_a_validation(server):
    with ThreadPoolExecutor() as pool:
        validation, answered = pool.submit(server.post, "/validate", content=numbered_dump(300_000)), 0
        while not validation.done():
            answered += server.get(f"/seealso?id={GOETHE}&format=seealso").is_success
    assert "300,000 links" in validation.result().text
    assert answered > 20


def test_a_port_in_use_is_an_error(server, tmp_path):
    assert "choose another --port" in run("serve", EXAMPLES / "hits.txt", "--port", server.base_url.port).err


def test_nothing_to_serve_is_an_error(server, tmp_path):
    assert "nothing to serve" in run("serve", tmp_path / "missing.txt").err


def test_a_person_searches_by_keyboard_and_follows_a_link(browser, server):
    page, hosts = browser.new_page(viewport={"width": 360, "height": 700}), set()
    page.on("request", lambda request: hosts.add(request.url.split("/")[2]))
    page.goto(server.url)
    while not page.get_by_label("Identifier or URI").evaluate("input => input === document.activeElement"):
        page.keyboard.press("Tab")
    page.keyboard.type(GOETHE)
    page.keyboard.press("Enter")
    page.wait_for_url(f"**/id/{GOETHE}")
    assert (page.title(), hosts) == (f"{SCRIPT} · See also", {server.url.split("/")[2]})
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    page.get_by_role("link", name=SCRIPT).click()
    assert page.get_by_role("heading").inner_text() == "A local page"


def test_a_provider_validates_an_upload(browser, server, tmp_path):
    (tmp_path / "ours.txt").write_text(HEADER + f"a|{SCRIPT}\n|{SCRIPT}\n")
    page = browser.new_page()
    page.goto(server.url + "/validate")
    page.get_by_label("Upload a file").set_input_files(tmp_path / "ours.txt")
    page.get_by_role("button", name="Validate").click()
    assert page.get_by_role("cell", name=SCRIPT).inner_text() == SCRIPT
    assert (page.locator("pre").inner_text(), page.title()) == (f"|{SCRIPT}", "Validate · See also")
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as repaired BEACON").click()
    assert download.value.path().read_text().endswith(f"\n\na|{SCRIPT}\n")


def test_the_documented_see_also_box_works_on_another_site(browser, server, pages):
    snippet = re.search(r"```html\n(.*?)```", (ROOT / "docs/guides/server.md").read_text(), re.DOTALL)[1]
    (pages.folder / "embed.html").write_text(snippet.replace("https://links.example.org", server.url))
    page = browser.new_page()
    page.goto(pages.url + "/embed.html")
    page.get_by_role("link", name=SCRIPT).wait_for()
    assert page.get_by_role("link").count() == 5
