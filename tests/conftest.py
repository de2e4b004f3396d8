import os

import pytest
from hypothesis import HealthCheck, settings
from servers import Folder, Scripted, jena_server, oxigraph_server, require, require_jena, serving, virtuoso_server

pytest.register_assert_rewrite("small_cases")
settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_environment(monkeypatch):
    for name in list(os.environ):
        if name.startswith("BEACON2RDF_") or name == "SOURCE_DATE_EPOCH":
            monkeypatch.delenv(name)
    monkeypatch.setenv("NETRC", os.devnull)
    monkeypatch.setenv("no_proxy", "127.0.0.1,localhost")


@pytest.fixture(scope="session")
def oxigraph(tmp_path_factory):
    with oxigraph_server(
        require("oxigraph", "the PyPI package oxigraph"), tmp_path_factory.mktemp("oxigraph")
    ) as store:
        yield store


@pytest.fixture(scope="session")
def virtuoso(tmp_path_factory):
    with virtuoso_server(
        require("virtuoso-t", "virtuoso-opensource-7-bin"), tmp_path_factory.mktemp("virtuoso")
    ) as store:
        yield store


@pytest.fixture(scope="session")
def jena(tmp_path_factory):
    require_jena()
    (quads := tmp_path_factory.mktemp("jena") / "empty.nq").touch()
    with jena_server(quads) as store:
        yield store


@pytest.fixture(params=["oxigraph", "virtuoso"])
def remote(request, monkeypatch):
    """Each real server in turn, with the login that it needs."""
    store = request.getfixturevalue(request.param)
    for name, value in store.environment.items():
        monkeypatch.setenv(name, value)
    return store


@pytest.fixture(scope="session")
def sqlite3_shell():
    return require("sqlite3", "sqlite3")


@pytest.fixture
def web(tmp_path):
    """A real file server on a folder of its own."""
    (tmp_path / "web").mkdir()
    with serving(Folder, folder=tmp_path / "web") as server:
        yield server


@pytest.fixture
def scripted():
    """A server that gives `answers` in turn and then repeats the last, for faults that real ones make by chance."""
    with serving(Scripted, answers=[]) as server:
        yield server


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = require("chromium", "chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture(scope="session")
def reference():
    return require("beaconlinks", "Node.js and npm, then run 'make test'")


@pytest.fixture
def old(tmp_path):
    """An output from an earlier run, which must be alone and whole afterwards."""
    (tmp_path / "out").mkdir()
    path = tmp_path / "out/old.nt"
    path.write_text("old")
    yield path
    assert [(file.name, file.read_text()) for file in path.parent.iterdir()] == [("old.nt", "old")]
