import os
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from servers import wait_until
from support import COMMAND, EXAMPLES, GND, HEADER, S, T, numbered_dump, run

from beacon2rdf.aggregator.lookup import LinkIndex


class Site:
    """A list of sources on a real file server, and their index."""

    def __init__(self, web, folder):
        self.web, self.sources, self.index, self._clock = web, folder / "sources.toml", folder / "links.db", 10**9

    def publish(self, name, data):
        path = self.web.folder / name
        path.write_text(data)
        self._clock += 10
        os.utime(path, (self._clock, self._clock))

    def list(self, *names, extra=""):
        self.sources.write_text("".join(f'[{name}]\nurl = "{self.web.url}/{name}"\n' for name in names) + extra)

    def harvest(self, *options):
        done = run("harvest", self.sources, "--index", self.index, *options)
        return done.returncode, [line.split() for line in done.out.splitlines()[2:]]

    def targets(self, identifier):
        with closing(LinkIndex(self.index)) as index:
            return [
                (provider.name, link.target) for provider, links in index.find(identifier).items() for link in links
            ]

    def statuses(self):
        with closing(LinkIndex(self.index)) as index:
            return [(provider.name, provider.links, provider.status) for provider in index.providers()]


@pytest.fixture
def site(web, tmp_path):
    site = Site(web, tmp_path)
    site.publish("a", numbered_dump(10))
    site.publish("b", numbered_dump(4, HEADER + f"#FEED: {web.url}/feed\n") + "n0\n")
    site.list("a", "b")
    assert site.harvest() == (0, [["a", "10", "+10", "0", "new"], ["b", "4", "+4", "1", "new"]])
    return site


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
    assert site.harvest() == (0, [["a", "10", "0", "0", "updated"], ["b", "0", "-4", "0", "removed"]])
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
    site.harvest()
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
        ('[a]\npath = "x"\nset = { NAME = 1 }', "in quotes"),
    ],
)
def test_a_bad_list_changes_nothing(site, toml, cause):
    site.sources.write_text(toml)
    done = run("harvest", site.sources, "--index", site.index)
    assert (done.returncode, cause in done.err, len(site.statuses())) == (1, True, 2)


def test_the_index_carries_its_format_version(site, tmp_path):
    with closing(sqlite3.connect(site.index)) as db, closing(sqlite3.connect(tmp_path / "other.db")) as other:
        assert db.execute("PRAGMA user_version").fetchone() == (1,)
        db.execute("PRAGMA user_version = 2")
        other.execute("CREATE TABLE theirs (a)")
    for index, cause in (
        (site.index, "newer than"),
        (tmp_path / "other.db", "not a link index"),
        (site.sources, "not a database"),
    ):
        assert cause in run("harvest", EXAMPLES / "sources.toml", "--index", index).err
        assert cause in run("serve", "--index", index).err


def test_an_index_of_format_1_opens_whole_and_takes_a_harvest(web, tmp_path):
    site = Site(web, tmp_path)
    with closing(sqlite3.connect(site.index)) as db:
        db.executescript(Path(__file__).with_name("index-format-1.sql").read_text())
    assert site.statuses() == [(name, 3, "ok") for name in ("catalogue", "letters", "lexicon", "portraits")]
    stored = site.targets("118540238")
    assert (len(stored), stored[0]) == (5, ("catalogue", "https://catalogue.example.org/search?person=goethe"))
    assert run("harvest", EXAMPLES / "sources.toml", "--index", site.index).returncode == 0
    assert site.targets("118540238") == stored


def test_a_declared_charset_counts_in_a_harvest(site, scripted):
    scripted.answers.append(
        (200, {"Content-Type": "text/plain; charset=ISO-8859-2"}, (HEADER + "a||Łódź\n").encode("iso-8859-2"))
    )
    site.list("a", "b", extra=f'[c]\nurl = "{scripted.url}"\n')
    site.harvest()
    assert site.targets("a") == [("c", T + "%C5%81%C3%B3d%C5%BA")]
