import sqlite3
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import pytest
from servers import wait_until
from support import COMMAND, GND, HEADER, S, T, numbered_dump, run

import beacon2rdf

WIKI = "https://www.wikidata.org/wiki/"


def test_only_what_changed_is_fetched_and_only_what_is_listed(site):
    site.publish("b", numbered_dump(6, start=1))
    assert site.harvest() == (0, [["a", "10", "0", "0", "unchanged"], ["b", "6", "+2", "0", "updated"]])
    assert sorted(site.web.requests) == [("/a", 200), ("/a", 304), ("/b", 200), ("/b", 200)]
    assert (site.targets("n0"), site.targets(S + "n6")) == ([("a", T + "n0")], [("a", T + "n6"), ("b", T + "n6")])


def test_an_etag_is_sent_back(site, scripted):
    scripted.answers.append(
        lambda request: (
            (304, {}, b"")
            if request.headers["If-None-Match"] == '"1"'
            else (200, {"ETag": '"1"'}, numbered_dump(2).encode())
        )
    )
    site.list(extra=f'[c]\nurl = "{scripted.url}"\n')
    site.index.unlink()
    assert [site.harvest()[1][0][-1] for _ in range(2)] == ["new", "unchanged"]
    assert scripted.requests[1].headers["If-None-Match"] == '"1"'


@pytest.mark.parametrize(
    ("data", "status"),
    [
        (None, "failed"),
        ("<html>Gone</html>", "failed"),
        (numbered_dump(3000) + "#TARGET: http://example.net/", "failed"),
        (numbered_dump(4), "shrunk"),
    ],
    ids=["missing", "error page", "broken late", "shrunken"],
)
def test_a_bad_source_keeps_its_links_and_says_so(site, data, status):
    site.publish("a", data) if data else (site.web.folder / "a").unlink()
    for _ in range(2):
        assert site.harvest() == (1, [["a", "10", "0", "0", status], ["b", "4", "0", "1", "unchanged"]])
    assert (site.statuses()[0], site.targets("n9")) == (("a", 10, status), [("a", T + "n9")])
    site.publish("a", numbered_dump(10))
    assert (site.harvest()[0], site.statuses()[0]) == (0, ("a", 10, "ok"))


def test_force_accepts_a_shrunken_source(site):
    site.publish("a", numbered_dump(4))
    assert site.harvest("--force")[1][0] == ["a", "4", "-6", "0", "updated"]


def test_max_size_refuses_a_large_source(site):
    site.publish("a", numbered_dump(400))
    assert site.harvest("--max-size", "1k")[1][0][-1] == "failed"


def test_the_list_rules_the_index(site):
    site.list("a", extra='set = { TARGET = "http://example.net/{ID}" }\n')
    assert site.harvest() == (0, [["a", "10", "+10/-10", "0", "updated"], ["b", "0", "-4", "0", "removed"]])
    assert site.targets("n0") == [("a", "http://example.net/n0")]


def test_http_and_https_gnd_dumps_join(site):
    dumps = {
        "old": f"#PREFIX: http://d-nb.info/gnd/\n#TARGET: {T}\n11850553X\n",
        "page": f"#PREFIX: http://d-nb.info/gnd/{{ID}}/about/html\n#TARGET: {T}\n11850553X\n",
        "whole": f"{GND}11850553X||{T}11850553X\nhttp://d-nb.info/gnd/11850553X||{T}11850553X\n",
    }
    for name, data in dumps.items():
        site.publish(name, data)
    site.list(*dumps)
    site.harvest("--force")
    for identifier in ("11850553x", GND + "11850553X", "http://d-nb.info/gnd/11850553X"):
        assert site.targets(identifier) == [(name, T + "11850553X") for name in dumps]


def test_a_harvest_killed_half_way_leaves_old_or_new_and_the_index_stays_readable(site):
    site.publish("a", numbered_dump(300_000))
    log = Path(f"{site.index}-wal")
    with subprocess.Popen(
        [*COMMAND, "harvest", site.sources, "--index", site.index], stdout=subprocess.DEVNULL
    ) as process:
        wait_until(lambda: site.targets("n1") and log.exists() and log.stat().st_size > 1 << 20)
        process.kill()
    with closing(sqlite3.connect(site.index)) as db:
        stored = db.execute("SELECT count(*) FROM links").fetchone()[0]
    assert stored == sum(links for _, links, _ in site.statuses()) and stored in (14, 300_004)
    assert (site.harvest()[0], site.targets("n299999")) == (0, [("a", T + "n299999")])


@pytest.mark.parametrize(
    ("toml", "cause"),
    [
        ("[a", "not TOML"),
        ("[a]\n", "url or a path"),
        ('[a]\npath = "x"\ntitle = "y"', "may have"),
        ('["a/b"]\npath = "x"', "cannot stand in a URL"),
        ('[a]\nurl = "ftp://x"', "not http"),
        ('[a]\npath = "x"\nsame-as = "yes"', "true or false"),
        ('[a]\npath = "x"\nset = { NAME = 1 }', "in quotes"),
    ],
)
def test_a_bad_list_changes_nothing(site, toml, cause):
    site.sources.write_text(toml)
    done = run("harvest", site.sources, "--index", site.index)
    assert (done.returncode, cause in done.err, len(site.statuses())) == (1, True, 2)


def test_a_declared_charset_counts_in_a_harvest(site, scripted):
    scripted.answers.append(
        (200, {"Content-Type": "text/plain; charset=ISO-8859-2"}, (HEADER + "a||Łódź\n").encode("iso-8859-2"))
    )
    site.list("a", "b", extra=f'[c]\nurl = "{scripted.url}"\n')
    site.harvest()
    assert site.targets("a") == [("c", T + "%C5%81%C3%B3d%C5%BA")]


@pytest.mark.parametrize(("listed", "kept"), [([], ["a", "b"]), (["b"], ["a"])], ids=["empty", "cut off"])
def test_dropping_most_of_the_index_needs_force(site, listed, kept):
    site.list(*listed)
    status, rows = site.harvest()
    assert (status, [row[0] for row in rows if row[-1] == "kept"], len(site.statuses())) == (1, kept, 2)
    assert (site.harvest("--force")[0], [name for name, *_ in site.statuses()]) == (0, listed)


def test_renaming_the_sources_needs_no_force(site):
    site.list(extra=f'[c]\nurl = "{site.web.url}/a"\n')
    assert (site.harvest()[0], site.statuses()) == (0, [("c", 10, "ok")])


def test_slow_sources_do_not_hold_up_those_after_them(site, scripted):
    released = threading.Event()
    scripted.answers.append(lambda _: released.wait(60) and (200, {}, numbered_dump(1).encode()))
    site.publish("a", numbered_dump(11))
    slow = "".join(f'[slow{number}]\nurl = "{scripted.url}"\n' for number in range(5))
    site.sources.write_text(slow + site.sources.read_text())
    with ThreadPoolExecutor() as pool:
        harvest = pool.submit(site.harvest)
        try:
            wait_until(lambda: site.targets("n10"), seconds=25)
        finally:
            released.set()
    assert [row[0] for row in harvest.result()[1]] == [*(f"slow{number}" for number in range(5)), "a", "b"]


@pytest.mark.parametrize(
    ("prefix", "token", "uri"),
    [("http://d-nb.info/{+ID}", "gnd/118540238", GND + "118540238"), (WIKI, "Help:Contents", WIKI + "Help%3AContents")],
)
def test_a_full_uri_is_found_where_it_is_not_stored_under_the_pattern(site, prefix, token, uri):
    site.publish("c", f"#PREFIX: {prefix}\n#TARGET: {T}\n{token}||page\n")
    site.list("a", "b", "c")
    site.harvest()
    assert site.targets(uri) == [("c", T + "page")]


@pytest.mark.parametrize(
    ("ends", "status", "links"),
    [([-2, None, None], "new", 9), ([-1, -1], "new", 9), ([-2, -5, -8], "failed", 0)],
    ids=["cut once", "no last line end", "cut each time"],
)
def test_a_download_that_may_be_cut_is_taken_only_if_two_agree(site, scripted, ends, status, links):
    data = numbered_dump(9).encode()
    scripted.answers += [(200, {"Content-Length": None}, data[:end]) for end in ends]
    site.list("a", "b", extra=f'[c]\nurl = "{scripted.url}"\n')
    row = site.harvest()[1][2]
    assert (row[1], row[-1], len(scripted.requests), site.targets("n")) == (str(links), status, len(ends), [])


def test_old_numbers_do_not_count_towards_the_limit_of_a_cluster(site):
    (site.sources.parent / "old.csv").write_text(
        "old,new\n" + "".join(f"{100000000 + n},118540238\n" for n in range(60))
    )
    site.publish("same", f"#PREFIX: {GND}\n#TARGET: {S}\n118540238||n1\n")
    site.list("a", "b", "same", extra='same-as = true\nredirects = "old.csv"\n')
    site.harvest()
    assert site.targets("118540238") == site.targets("100000007") == [("a", T + "n1"), ("b", T + "n1")]


@pytest.mark.parametrize("interruption", [KeyboardInterrupt, SystemExit])
def test_an_interruption_inside_a_query_stays_an_interruption(site, monkeypatch, interruption):
    def interrupted(indexer):
        unfinished = indexer._db.execute("SELECT * FROM links")
        indexer._is_log_empty = False
        raise interruption(unfinished)

    monkeypatch.setattr("beacon2rdf.aggregator.harvest.indexer.Indexer.same_as_versions", interrupted)
    with pytest.raises(interruption):
        beacon2rdf.harvest(site.sources, index=site.index)
