import base64
import gzip
import io
import os
import time

import pytest
from servers import JSON, Scripted, results, serving
from support import HEADER, extracted, link_lines, run

import beacon2rdf


def ask(server):
    return link_lines(extracted(endpoint=server if isinstance(server, str) else server.url, query="SELECT * {}")[0])


def test_retry_after_is_honoured(scripted, monkeypatch):
    waits = []
    monkeypatch.setattr("time.sleep", waits.append)
    monkeypatch.setenv("BEACON2RDF_CONTACT", "desk@example.org")
    scripted.answers += [(429, {"Retry-After": "7"}, b""), (503, {}, b""), (200, JSON, results(2))]
    assert (ask(scripted), waits) == (["0", "1"], [7, 1])
    assert "beacon2rdf/" in scripted.requests[0].headers["User-Agent"]
    assert "desk@example.org" in scripted.requests[0].headers["User-Agent"]


@pytest.mark.parametrize("way", ["environment", "netrc", "url", "token"])
def test_logins_work_and_are_never_shown(scripted, monkeypatch, tmp_path, way):
    expected = "Bearer hunter2" if way == "token" else "Basic " + base64.b64encode(b"desk:hunter2").decode()
    (tmp_path / "netrc").write_text("machine 127.0.0.1 login desk password hunter2")
    environment = {
        "environment": {"BEACON2RDF_USER": "desk", "BEACON2RDF_PASSWORD": "hunter2"},
        "netrc": {"NETRC": str(tmp_path / "netrc")},
        "token": {"BEACON2RDF_TOKEN": "hunter2"},
    }
    for name, value in environment.get(way, {}).items():
        monkeypatch.setenv(name, value)
    url = scripted.url.replace("//", "//desk:hunter2@") if way == "url" else scripted.url
    challenge = (401, {"WWW-Authenticate": 'Basic realm="x"'}, b"")
    scripted.answers.append(
        lambda request: (200, JSON, results(1)) if request.headers["Authorization"] == expected else challenge
    )
    assert ask(url) == ["0"]

    scripted.answers[:] = [lambda request: (401, challenge[1], f"hunter2 {request.headers['Authorization']}".encode())]
    done = run("extract", "--endpoint", url, "--query", "SELECT * {}")
    assert (done.returncode, "hunter2" in done.err, expected in done.err) == (1, False, False)


@pytest.mark.parametrize(
    "environment", [{"BEACON2RDF_TOKEN": "x"}, {"BEACON2RDF_USER": "desk", "BEACON2RDF_PASSWORD": "x"}]
)
def test_a_login_does_not_follow_a_redirect_to_another_server(scripted, environment):
    with serving(Scripted, answers=[(401, {"WWW-Authenticate": "Basic"}, b"")]) as other:
        scripted.answers.append(
            lambda request: (307, {"Location": other.url}, b"") if request.headers["Authorization"] else (401, {}, b"")
        )
        run("extract", "--endpoint", scripted.url, "--query", "SELECT * {}", env=environment)
    assert [request.headers["Authorization"] for request in other.requests] == [None]


def test_a_store_s_login_is_not_sent_for_a_dump(scripted):
    scripted.answers.append((401, {"WWW-Authenticate": "Basic"}, b""))
    run(scripted.url, env={"BEACON2RDF_TOKEN": "x", "BEACON2RDF_USER": "desk"})
    assert [request.headers["Authorization"] for request in scripted.requests] == [None]


@pytest.mark.parametrize("form", ["%a, %d %b %Y %H:%M:%S GMT", "%A, %d-%b-%y %H:%M:%S GMT", "%a %b %e %H:%M:%S %Y"])
def test_retry_after_may_be_a_date_in_any_form(scripted, form):
    # In this zone, a date that is taken for local time lies hours ahead.
    date = time.strftime(form, time.gmtime(time.time() - 5))
    scripted.answers += [(503, {"Retry-After": date}, b""), (200, JSON, results(1))]
    assert run("extract", "--endpoint", scripted.url, "--query", "SELECT * {}", env={"TZ": "XXX+10"}).returncode == 0


def test_extract_asks_for_rdf_and_resolves_against_the_final_url(scripted):
    turtle = (200, {"Content-Type": "text/turtle"}, b"<#a> <urn:p:a> <page> .")
    scripted.answers += [(303, {"Location": "/data/1"}, b""), turtle]
    with beacon2rdf.extract(scripted.url + "/id/1") as dump:
        assert [link[:3:2] for link in dump] == [(scripted.url + "/data/1#a", scripted.url + "/data/page")]
    assert [request.headers["Accept"].split(",")[0] for request in scripted.requests] == ["text/turtle"] * 2


def fetched(url, monkeypatch, **variables):
    for name in [name for name in os.environ if name.lower().endswith("_proxy")]:
        monkeypatch.delenv(name)
    return run(url, env=variables)


@pytest.mark.parametrize(
    "variables",
    [
        {"ALL_PROXY": "socks5://127.0.0.1:1", "NO_PROXY": "127.0.0.1,::1/128"},
        {"HTTP_PROXY": "http://[", "no_proxy": "127.0.0.0/8"},
        {"HTTPS_PROXY": "socks5://127.0.0.1:1", "SSL_CERT_FILE": "/missing.pem"},
    ],
)
def test_a_setting_that_a_request_does_not_need_does_no_harm(scripted, monkeypatch, variables):
    scripted.answers.append((200, {}, HEADER.encode() + b"a\n"))
    assert fetched(scripted.url, monkeypatch, **variables).returncode == 0


@pytest.mark.parametrize(
    ("scheme", "name", "value"),
    [
        ("http", "ALL_PROXY", "socks5://127.0.0.1:1"),
        ("http", "http_proxy", "ftp://a:hunter2@127.0.0.1:1"),
        ("http", "HTTP_PROXY", "127.0.0.1:1"),
        ("https", "SSL_CERT_FILE", "/missing.pem"),
    ],
)
def test_a_setting_that_fails_is_named(scripted, monkeypatch, scheme, name, value):
    done = fetched(scripted.url.replace("http", scheme), monkeypatch, **{name: value})
    assert (done.returncode, name in done.err, "hunter2" in done.err) == (1, True, False)


def test_a_proxy_is_used(scripted, monkeypatch):
    scripted.answers.append((200, {}, HEADER.encode() + b"a\n"))
    fetched("http://127.0.0.1:1/b.txt", monkeypatch, HTTP_PROXY=scripted.url)
    assert [request.path for request in scripted.requests] == ["http://127.0.0.1:1/b.txt"]


@pytest.mark.parametrize(
    ("body", "counts"),
    [(b"a\nb", {"maybe-incomplete": 1}), (b"a\nb\n", {})],
)
def test_a_body_without_a_length_is_doubted_if_it_stops_inside_a_line(scripted, body, counts):
    scripted.answers.append((200, {"Content-Length": None}, HEADER.encode() + body))
    assert beacon2rdf.convert(scripted.url, io.BytesIO()).counts == counts


@pytest.mark.parametrize(("headers", "packed"), [({}, bytes), ({"Content-Length": None}, gzip.compress)])
def test_a_body_that_knows_its_end_needs_no_last_line_break(scripted, headers, packed):
    scripted.answers.append((200, headers, packed(HEADER.encode() + b"a")))
    assert beacon2rdf.convert(scripted.url, io.BytesIO()).counts == {}


def test_load_and_harvest_report_such_a_body_too(scripted, tmp_path):
    scripted.answers.append((200, {"Content-Length": None, "ETag": '"1"'}, HEADER.encode() + b"a\nb"))
    (tmp_path / "list.toml").write_text(f'[a]\nurl = "{scripted.url}"\n')
    harvest = "harvest", tmp_path / "list.toml", "--index", tmp_path / "links.db"
    for command in (harvest, ("load", scripted.url, "--store", tmp_path / "store")):
        assert ":5: warning: the server gave no length" in run(*command).err
    run(*harvest)
    assert "If-None-Match" not in scripted.requests[-1].headers
