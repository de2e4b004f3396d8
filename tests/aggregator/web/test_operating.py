"""The service as its operator meets it."""

import os
import re
import socket
import subprocess
import sys
from contextlib import ExitStack, contextmanager, suppress

import httpx
import pytest
from servers import free_port, nginx_server, see_also_server, wait_until
from support import COMMAND, EXAMPLES, GND, HEADER, ROOT, A, run


@pytest.fixture(scope="module")
def index(tmp_path_factory):
    path = tmp_path_factory.mktemp("operating") / "links.db"
    run("harvest", EXAMPLES / "sources.toml", "--index", path)
    return path


@contextmanager
def listening(command, url, **options):
    def is_up():
        with suppress(httpx.HTTPError):
            return httpx.get(f"{url}/health").is_success

    with subprocess.Popen(list(map(str, command)), **options) as process:
        try:
            wait_until(is_up)
            yield process
        finally:
            process.terminate()


def test_health_says_what_is_served(index):
    with see_also_server("--index", index) as server:
        assert server.get("/health").json() == {"status": "ok", "links": 12, "sources": 4, "failing": []}


def test_the_access_log_has_a_line_for_each_request_and_no_secret(index):
    url = f"http://127.0.0.1:{(port := free_port())}"
    command = [*COMMAND, "serve", "--index", index, "--port", port, "--access-log", "--quiet"]
    with listening(command, url, stderr=subprocess.PIPE, text=True) as process:
        for path in ("/id/%1B%0A?token=secret", "/validate/secret.ttl"):
            httpx.get(url + path)
        lines = [process.stderr.readline() for _ in range(3)]
    assert [re.fullmatch(r'127.0.0.1 - - \[.*\] "GET (.*) HTTP/1.1" (\d+) \d+\n', line).groups() for line in lines] == [
        ("/health", "200"),
        ("/id/%1B%0A", "404"),
        ("/validate/-.ttl", "404"),
    ]


def test_uploads_that_are_still_arriving_count_towards_the_limit(index):
    with see_also_server("--index", index) as server:
        with ExitStack() as stack:
            for _ in range(8):
                stalled = stack.enter_context(socket.create_connection(("127.0.0.1", server.base_url.port)))
                stalled.sendall(b"POST /validate HTTP/1.1\r\nHost: a\r\nContent-Length: 999\r\n\r\n#FORMAT")
            wait_until(lambda: server.post("/validate", content=HEADER).status_code == 503)
        wait_until(lambda: server.post("/validate", content=HEADER).status_code == 200)


def test_asgi_workers_share_their_uploads(index, tmp_path):
    environment = {**os.environ, "BEACON2RDF_INDEX": str(index), "BEACON2RDF_TITLE": "Ours", "TMPDIR": str(tmp_path)}
    environment["BEACON2RDF_FOOTER_LINKS"] = "Impressum=/impressum Data protection=https://example.org/?page=2"
    one, two = urls = [f"http://127.0.0.1:{free_port()}" for _ in range(2)]
    with ExitStack() as stack:
        for url in urls:
            command = [sys.executable, "-m", "uvicorn", "beacon2rdf.asgi:app", "--port", url.rpartition(":")[2]]
            stack.enter_context(listening(command, url, env=environment))
        page = httpx.post(f"{one}/validate", content=HEADER + "a\n", timeout=60).text
        repaired = httpx.get(two + re.search(r'href="(/validate/\w+\.txt)"', page)[1], timeout=60)
    assert '<a href="/impressum">Impressum</a> · <a href="https://example.org/?page=2">Data protection</a>' in page
    assert ("· Ours" in page, repaired.text.endswith("\n\na\n")) == (True, True)


def test_the_documented_proxy_configuration_works_with_two_workers(index, tmp_path):
    url = f"http://127.0.0.1:{free_port()}"
    snippet = re.search(r"```nginx\n(.*?)```", (ROOT / "docs/guides/server.md").read_text(), re.DOTALL)[1]
    port = free_port()
    settings = {"BEACON2RDF_INDEX": str(index), "BEACON2RDF_BASE_URL": f"{url}/links/", "TMPDIR": str(tmp_path)}
    command = [sys.executable, "-m", "uvicorn", "beacon2rdf.asgi:app", "--port", port, "--workers", 2]
    with (
        listening(command, f"http://127.0.0.1:{port}", env=os.environ | settings),
        nginx_server(tmp_path, httpx.URL(url).port, snippet.replace(":8000", f":{port}")),
    ):
        for path in (f"?id={GND}{A}", f"id/{GND}{A}", f"seealso/?format=seealso&id={A}"):
            assert "lexicon.example.org" in httpx.get(f"{url}/links/{path}", follow_redirects=True).text
        large = HEADER + f"# {'x' * 60_000}\na\n" + f"# {'x' * 60_000}\n" * 40
        page = httpx.post(f"{url}/links/validate", content=large, timeout=60).text
        result = url + re.search(r'href="(/links/validate/\w+)\.txt"', page)[1]
        # Each request has a connection of its own, so both workers get some.
        assert all("1 link" in httpx.get(result).text for _ in range(12))
        assert httpx.get(f"{result}.txt", timeout=60).text.endswith("\n\na\n")
        assert f"{url}/links/seealso?" in httpx.get(f"{url}/links/embed").text
