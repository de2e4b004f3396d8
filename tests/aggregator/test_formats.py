import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path

import pytest
from servers import see_also_server, wait_until
from sites import HarvestedSite
from support import COMMAND, EXAMPLES, GND, run

from beacon2rdf.aggregator.harvest.indexer import Indexer
from beacon2rdf.aggregator.index.name_search import NameSearch


def frozen(version, folder):
    site = HarvestedSite(None, folder)
    with closing(sqlite3.connect(site.index)) as db:
        db.execute("PRAGMA journal_mode = WAL")
        db.executescript(Path(__file__).with_name(f"index-format-{version}.sql").read_text())
    return site


def version_of(site):
    with closing(sqlite3.connect(site.index)) as db:
        assert db.execute("PRAGMA integrity_check").fetchone() == ("ok",)
        return db.execute("PRAGMA user_version").fetchone()[0]


def found_by_name(site, text):
    with closing(NameSearch(site.index)) as names:
        return [match.uri for match in names.find(text)[0]]


def test_the_index_carries_its_format_version(site, tmp_path):
    with closing(sqlite3.connect(site.index)) as db, closing(sqlite3.connect(tmp_path / "other.db")) as other:
        assert db.execute("PRAGMA user_version").fetchone() == (4,)
        db.execute("PRAGMA user_version = 5")
        other.execute("CREATE TABLE theirs (a)")
    for index, cause in (
        (site.index, "newer than"),
        (tmp_path / "other.db", "not a link index"),
        (site.sources, "not a database"),
    ):
        assert cause in run("harvest", EXAMPLES / "sources.toml", "--index", index).err
        assert cause in run("serve", "--index", index).err


@pytest.mark.parametrize("version", [1, 2, 3, 4])
def test_an_index_of_each_format_opens_whole_and_takes_a_harvest(tmp_path, version):
    site = frozen(version, tmp_path)
    assert sorted(site.statuses())[:4] == [(name, 3, "ok") for name in ("catalogue", "letters", "lexicon", "portraits")]
    stored = sorted(site.targets("118540238"))
    assert (len(stored), stored[0]) == (5, ("catalogue", "https://catalogue.example.org/search?person=goethe"))
    assert found_by_name(site, "wolfgang") == [GND + "118540238"]
    assert run("harvest", EXAMPLES / "sources.toml", "--index", site.index).returncode == 0
    assert (sorted(site.targets("118540238")), version_of(site)) == (stored, 4)


def test_the_joins_of_format_2_are_followed(tmp_path):
    site = frozen(2, tmp_path)
    assert site.targets("Q5879") == site.targets("118540238")


def test_a_server_leaves_format_1_as_it_is_and_follows_its_migration(tmp_path):
    site = frozen(1, tmp_path)
    with see_also_server("--index", site.index) as client:
        paths = "/?id=wolfgang", "/id/118540238?format=json&sources=lexicon,portraits"
        before = [client.get(path).text for path in paths]
        assert ("118540238" in before[0], version_of(site)) == (True, 1)
        run("harvest", EXAMPLES / "sources.toml", "--index", site.index)
        assert [client.get(path).text for path in paths] == before


def test_a_migration_that_is_killed_leaves_format_1_whole(tmp_path):
    site = frozen(1, tmp_path)
    with closing(sqlite3.connect(site.index)) as db, db:
        rows = ((f"{GND}{200_000_000 + n}", n, f"Name{n} {'x' * 150}") for n in range(600_000))
        db.executemany("INSERT INTO links VALUES (1, ?, ?, '', 'urn:x:t', ?, '', '')", rows)
    # No source can be fetched, so the names can only come from the migration.
    site.sources.write_text("".join(f'[{name}]\npath = "gone"\n' for name, *_ in site.statuses()))
    log = Path(f"{site.index}-wal")
    with subprocess.Popen([*COMMAND, "harvest", site.sources, "--index", site.index]) as process:
        wait_until(lambda: log.exists() and log.stat().st_size > 1 << 20)
        process.kill()
    assert (len(site.targets("118540238")), version_of(site)) == (5, 1)
    site.harvest()
    assert (len(site.targets("118540238")), version_of(site)) == (5, 4)
    assert found_by_name(site, "name599999") == [GND + "200599999"]


def test_a_server_searches_format_2_as_it_is_and_after_its_migration(tmp_path):
    site = frozen(2, tmp_path)
    assert (found_by_name(site, "goethe, j"), version_of(site)) == ([GND + "118540238"], 2)
    site.sources.write_text("".join(f'[{name}]\npath = "gone"\n' for name, *_ in site.statuses()))
    site.harvest()
    assert (found_by_name(site, "goethe, j"), version_of(site)) == ([GND + "118540238"], 4)


@pytest.mark.parametrize("is_migrated", [False, True])
def test_format_3_finds_its_isni_and_lc_links_in_any_spelling(tmp_path, is_migrated):
    site = frozen("3-abroad", tmp_path)
    if is_migrated:
        Indexer(site.index).close()
    assert version_of(site) == (4 if is_migrated else 3)
    spellings = {
        ("spaced", "whole"): ["0000000120999104", "ISNI 0000 0001 2099 9104", "https://isni.org/isni/0000000120999104"],
        ("lc", "whole"): ["n79003362", "n 79003362", "(DLC)n79-3362", "http://id.loc.gov/authorities/names/n79003362"],
        ("gnd",): ["0000 0001 2099 9120", "http://isni.org/isni/0000000120999120"],
    }
    for sources, texts in spellings.items():
        assert {text: tuple(sorted(name for name, _ in site.targets(text))) for text in texts} == dict.fromkeys(
            texts, sources
        )
    (by_name,) = found_by_name(site, "goethe")
    assert "spaced" in dict(site.targets(by_name))
