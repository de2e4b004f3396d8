import shutil
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from servers import see_also_server, wait_until
from sites import HarvestedSite
from support import T, numbered_dump, run


@pytest.fixture
def larger(web, tmp_path):
    (tmp_path / "other").mkdir()
    other = HarvestedSite(web, tmp_path / "other")
    other.publish("c", numbered_dump(5000, start=100))
    other.list("c")
    other.harvest()
    return other


@pytest.mark.parametrize("deploy", [Path.replace, shutil.copyfile], ids=["mv", "cp"])
def test_running_servers_notice_a_replaced_index(site, larger, deploy):
    with see_also_server("--index", site.index) as one, see_also_server("--index", site.index) as two:
        site.publish("a", numbered_dump(20))
        site.harvest()
        assert [server.get("/id/n19").status_code for server in (one, two)] == [200, 200]
        deploy(larger.index, site.index)
        for server in (one, two):
            wait_until(lambda server=server: server.get("/health").is_success)
            assert [server.get(f"/id/n{number}").status_code for number in (19, 5099)] == [404, 200]
        site.publish("c", numbered_dump(5001, start=100))
        site.list("c")
        assert (site.harvest()[0], two.get("/id/n5100").status_code) == (0, 200)


def test_a_missing_index_is_503_until_it_is_back(site, tmp_path):
    with see_also_server("--index", site.index) as server:
        site.index.rename(tmp_path / "away")
        assert [server.get(path).status_code for path in ("/health", "/id/n1")] == [503, 503]
        (tmp_path / "away").rename(site.index)
        assert [server.get(path).status_code for path in ("/health", "/id/n1")] == [200, 200]


@pytest.fixture
def with_log(site, tmp_path):
    """The files as a harvest leaves them that could not empty its log, and a backup from before."""
    with closing(sqlite3.connect(site.index)) as reader:
        reader.execute(f"VACUUM INTO '{tmp_path}/backup.db'")
        site.harvest()
        reader.execute("BEGIN")
        reader.execute("SELECT * FROM sources").fetchall()
        site.publish("a", numbered_dump(20))
        site.harvest()
        for suffix in ("", "-wal"):
            shutil.copyfile(f"{site.index}{suffix}", tmp_path / f"left.db{suffix}")
    site.index = tmp_path / "left.db"
    return site


def test_only_the_index_s_own_log_is_applied(with_log, larger, tmp_path):
    site = with_log
    assert site.targets("n19") == [("a", T + "n19")]
    for other in (tmp_path / "backup.db", larger.index):
        shutil.copyfile(other, site.index)
        for command in (["serve"], ["harvest", site.sources]):
            assert "delete left.db-wal" in run(*command, "--index", site.index).err
        assert site.index.read_bytes() == other.read_bytes()
