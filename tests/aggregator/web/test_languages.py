import re
from string import Formatter

import pytest
from servers import see_also_server
from support import EXAMPLES, ROOT, run

from beacon2rdf.aggregator.web.languages import LANGUAGES

IMPRINT = "https://example.org/impressum?a=1&b=2"


@pytest.fixture(scope="module")
def server():
    links = ["--footer-link", f"<i>Impressum</i>={IMPRINT}", "--footer-link", "Datenschutz=/datenschutz"]
    with see_also_server(EXAMPLES / "persons.txt", EXAMPLES / "letters.txt", *links) as client:
        yield client


@pytest.mark.parametrize(
    ("header", "tag"),
    [
        ("de-AT,de;q=0.9,en;q=0.8", "de"),
        ("fr, en;q=0.5, de;q=0.7", "de"),
        ("en-GB,de", "en"),
        ("de;q=0", "en"),
        ("", "en"),
    ],
)
@pytest.mark.parametrize("path", ["/", "/id/118540238", "/id/nobody", "/?id=goethe", "/validate", "/nowhere"])
def test_every_page_follows_the_browser_s_language_and_has_the_footer(server, path, header, tag):
    answer = server.get(path, headers={"Accept-Language": header})
    assert (answer.headers["Content-Language"], f'<html lang="{tag}">' in answer.text) == (tag, True)
    assert "Accept-Language" in answer.headers["Vary"]
    assert '<a href="/datenschutz">Datenschutz</a>' in answer.text


def test_every_text_has_its_german_with_the_same_places():
    web, german = ROOT / "beacon2rdf/aggregator/web", LANGUAGES["de"].texts
    source = "".join(path.read_text() for pattern in ("*.py", "*.html") for path in web.rglob(pattern))
    texts = re.findall(r'(?:\b_\(|\.say\(|HTTPException\(\d+, )"([^"]+)"', source)
    assert (len(texts) > 60, [text for text in texts if text not in german]) == (True, [])
    for english, translated in german.items():
        own, other = ({name for _, name, _, _ in Formatter().parse(text) if name} for text in (english, translated))
        assert own == other


@pytest.mark.parametrize(
    ("locale", "button", "switch", "other_button"),
    [("de-DE", "Suchen", "English", "Look up"), ("en-GB", "Look up", "Deutsch", "Suchen")],
)
def test_a_visitor_switches_the_language_and_keeps_it(browser, server, locale, button, switch, other_button):
    page = browser.new_page(locale=locale)
    page.goto(str(server.base_url))
    assert page.get_by_role("button").inner_text() == button
    page.get_by_role("link", name=switch).click()
    page.get_by_role("searchbox").fill("Goethe, J")
    page.get_by_role("button", name=other_button).click()
    page.get_by_role("link", name="Goethe").click()
    assert page.locator("main .faint").first.inner_text().split()[2] == ("from" if switch == "English" else "aus")
    assert page.get_by_role("link", name="<i>Impressum</i>").get_attribute("href") == IMPRINT
    page.locator("header a").nth(2).click()
    page.locator("textarea").fill("<html>")
    page.get_by_role("button").last.click()
    assert page.locator("main p").first.inner_text().endswith("1 error." if switch == "English" else "1 Fehler.")
    page.close()


@pytest.mark.parametrize("setting", ["Impressum", "=https://example.org/", "Impressum=javascript:alert(1)"])
def test_a_footer_link_needs_a_text_and_an_address(setting):
    done = run("serve", EXAMPLES / "persons.txt", "--footer-link", setting)
    assert (done.returncode, "TEXT=URL" in done.err) == (2, True)
