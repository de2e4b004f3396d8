"""Every server here is our own, on loopback. No test asks a resolver for a name."""

import io
import json
import signal
import socket
import subprocess
import time
from contextlib import ExitStack
from itertools import pairwise

import pytest
from servers import Scripted, free_port, nginx_server, serving, wait_until
from support import COMMAND, S, hear_ctrl_c, run

from beacon2rdf import linkcheck, read, validate
from beacon2rdf.linkchecking import guest
from beacon2rdf.linkchecking.sample import sample_of
from beacon2rdf.uris.private_addresses import is_private

NGINX = """
default_type text/html;
location = /robots.txt { return 200 "User-agent: *\\nDisallow: /closed/\\n"; }
location ~ ^/(ok|new)/[1-3]$ { return 200 "<h1>A real page</h1>"; }
location ~ ^/old/(.*) { return 301 /new/$1; }
location ~ ^/lost/(.*) { return 301 /nowhere/$1; }
location ~ ^/temporary/(.*) { return 302 /ok/$1; }
location /gone/ { return 410; }
location /forbidden/ { return 403; }
location /broken/ { return 500; }
location /closed/ { return 200 "closed"; }
location ~ ^/no-head/[1-3]$ { if ($request_method = HEAD) { return 405; } return 200 "A real page"; }
location ~ ^/soft/[12]$ { return 200 "<h1>Goethe</h1>"; }
location ~ ^/soft/(.*) { gzip on; gzip_min_length 1; return 200 "<p>Nobody is called $1.</p> $request_id $msec"; }
location ~ ^/home/[12]$ { return 200 "<h1>Goethe</h1>"; }
location /home/ { return 301 /start; }
location = /start { return 200 "Welcome"; }
location /script/ { return 200 "<div id=app></div><script src=/app.js></script>"; }
location /mail/ { return 302 mailto:a@example.org; }
location /circle/ { return 302 $request_uri; }
location /slash/ { if ($request_uri ~ "^/slash/a/[1-3]$") { return 200 "A real page"; } return 404; }
location / { return 404; }
"""
FAST = {"rate": 1000, "allow_private": True}


@pytest.fixture(scope="module")
def nginx(tmp_path_factory):
    with nginx_server(tmp_path_factory.mktemp("nginx"), free_port(), NGINX) as url:
        yield url


def dump(target, tokens="123"):
    return f"#PREFIX: {S}\n#TARGET: {target}\n\n" + "".join(f"{token}\n" for token in tokens)


def check(target, tokens="123", **options):
    (result,) = linkcheck(io.BytesIO(dump(target, tokens).encode()), **FAST | options)
    return result


def verdicts(result):
    return " ".join(link.verdict for link in result.links)


def scripted(answer):
    class WithHead(Scripted):
        do_HEAD = Scripted.answer

    def timed(request):
        request.time = time.monotonic()
        return answer(request)

    return serving(WithHead, answers=[timed])


def plain(request):
    return (200 if request.path in ("/1", "/2", "/3") else 404), {}, b""


@pytest.mark.parametrize(
    ("path", "expected", "reason"),
    [
        ("ok/{ID}", "ok ok ok", ""),
        ("old/{ID}", "moved moved moved", "/new/3"),
        ("temporary/{ID}", "ok ok ok", ""),
        ("no-head/{ID}", "ok ok ok", ""),
        ("lost/{ID}", "dead dead dead", "404"),
        ("gone/{ID}", "dead dead dead", "410"),
        ("soft/{ID}", "ok ok dead", "the same page"),
        ("home/{ID}", "ok ok dead", "the same place"),
        ("forbidden/{ID}", "unknown unknown unknown", "403"),
        ("broken/{ID}", "unknown unknown unknown", "500"),
        ("closed/{ID}", "unknown unknown unknown", "robots.txt"),
        ("script/{ID}", "unknown unknown unknown", "script"),
        ("start#{ID}", "unknown unknown unknown", "after #"),
        ("mail/{ID}", "unknown unknown unknown", "redirect"),
        ("circle/{ID}", "unknown unknown unknown", "redirects"),
    ],
)
def test_each_link_gets_its_verdict(nginx, path, expected, reason):
    result = check(f"{nginx}/{path}")
    assert (verdicts(result), reason in result.links[-1].reason) == (expected, True), result.links
    assert bool(result) == (expected in ("ok ok ok", "moved moved moved"))


def test_whole_urls_are_compared_with_a_made_up_one_too(nginx):
    (result,) = linkcheck(io.BytesIO("".join(f"{S}{n}||{nginx}/soft/{n}\n" for n in "123").encode()), **FAST)
    assert verdicts(result) == "ok ok dead"


@pytest.mark.parametrize(
    ("path", "tokens", "cure"), [("old/{ID}", "123", "new/{ID}"), ("slash/{ID}", ["a/1", "a/2"], "slash/{+ID}")]
)
def test_the_printed_cure_works(nginx, tmp_path, path, tokens, cure):
    (tmp_path / "dump.txt").write_text(dump(f"{nginx}/{path}", tokens))
    command = "linkcheck", tmp_path / "dump.txt", "--rate", 1000, "--allow-private"
    assert f"Fix: --set 'TARGET={nginx}/{cure}'" in run(*command).out
    cured = run(*command, "--set", f"TARGET={nginx}/{cure}", "--json")
    (row,) = json.loads(cured.out)["dumps"]
    assert (cured.returncode, row["checked"], row["ok"], row["target"]) == (0, len(tokens), len(tokens), None)
    assert {"source", "target", "status", "verdict"} <= row["links"][0].keys()


@pytest.mark.parametrize("name", ["sources.toml", "sources.txt"])
def test_a_list_gives_a_row_for_each_source(nginx, tmp_path, name):
    for own in ("ok", "gone"):
        (tmp_path / f"{own}.txt").write_text(dump(f"{nginx}/{own}/"))
    line = "[{0}]\npath = '{0}.txt'\n" if name.endswith("toml") else "{0}.txt\n"
    (tmp_path / name).write_text("".join(map(line.format, ["ok", "gone", "missing"])))
    done = run("linkcheck", tmp_path / name, "--rate", 1000, "--allow-private")
    rows = [" ".join(line.split()) for line in done.out.splitlines()[2:5]]
    assert (done.returncode, rows) == (1, ["ok 3 3 0 0 0", "gone 3 0 0 3 0", "missing 0 0 0 0 0"])
    assert done.err.startswith("missing: error")


def test_the_same_links_give_the_same_sample_and_the_summary_says_what_it_shows(tmp_path):
    tokens = [f"p{number}" for number in range(5000)]
    one, other = (sample_of(read(io.BytesIO(dump(S, own).encode())), 30) for own in (tokens, tokens[::-1] * 2))
    assert (one == other, len(one[0]), one[1]) == (True, 30, True)
    with scripted(lambda request: (200 if request.path.startswith("/p") else 404, {}, b"")) as server:
        (tmp_path / "dump.txt").write_text(dump(server.url + "/", tokens))
        done = run("linkcheck", tmp_path / "dump.txt", "--rate", 1000, "--allow-private")
    assert "30 of 30 answer, so probably under 10% are dead" in done.out
    assert len(server.requests) == 32


def test_it_waits_between_requests_and_as_long_as_it_is_told():
    def busy_once(request):
        return (429, {"Retry-After": "1"}, b"") if len(server.requests) == 3 else plain(request)

    with scripted(busy_once) as server:
        assert verdicts(check(server.url + "/", rate=20)) == "ok ok ok"
    gaps = [later.time - earlier.time for earlier, later in pairwise(server.requests)]
    assert min(gaps) >= 0.05 and gaps[2] >= 1


@pytest.mark.parametrize(
    ("answer", "most"),
    [((503, {"Retry-After": "9999"}, b""), 2), ((429, {}, b""), 4), (None, 4)],
    ids=["wait", "too often", "dropped"],
)
def test_a_server_that_wants_no_more_is_left_alone(answer, most):
    with scripted(lambda request: plain(request) if "robots" in request.path else answer) as server:
        assert set(verdicts(check(server.url + "/", "123456789")).split()) == {"unknown"}
    assert len(server.requests) <= most


def test_a_time_out_is_unknown(monkeypatch):
    monkeypatch.setenv("BEACON2RDF_TIMEOUT", "0.1")
    with scripted(lambda _: time.sleep(0.3)) as server:
        assert {link.reason for link in check(server.url + "/").links} == {"timed out"}


@pytest.mark.parametrize(
    ("for_made_up", "expected", "reason"),
    [
        (lambda: time.sleep(0.6), "unknown", "made-up identifier: timed out"),
        (lambda: (429, {}, b""), "unknown", "made-up identifier: HTTP 429"),
        (lambda: (503, {}, b""), "unknown", "made-up identifier: HTTP 503"),
        (lambda: (500, {}, b""), "ok", ""),
        (lambda: (302, {"Location": "/search"}, b""), "ok", ""),
    ],
)
def test_a_page_is_not_ok_if_the_made_up_identifier_got_no_answer(monkeypatch, for_made_up, expected, reason):
    def answer(request):
        if "robots" in request.path:
            return 200, {}, b"User-agent: *\nDisallow: /search"
        return for_made_up() if len(request.path) > 2 else plain(request)

    monkeypatch.setenv("BEACON2RDF_TIMEOUT", "0.4")
    with scripted(answer) as server:
        result = check(server.url + "/")
    assert {(link.verdict, link.reason.endswith(reason)) for link in result.links} == {(expected, True)}
    assert bool(result) == (expected == "ok")


def test_only_the_start_of_a_page_is_read():
    endless = 200, {"Content-Length": 1 << 30}, b"word " * 100_000
    with scripted(lambda request: plain(request) if "robots" in request.path else endless) as server:
        assert {link.reason[-22:] for link in check(server.url + "/").links} == {"only its start is read"}


def test_no_login_is_sent(monkeypatch, tmp_path):
    (tmp_path / "netrc").write_text("default login me password secret\n")
    for name, value in {"NETRC": tmp_path / "netrc", "BEACON2RDF_TOKEN": "secret"}.items():
        monkeypatch.setenv(name, str(value))
    with scripted(lambda _: (401, {"WWW-Authenticate": "Basic"}, b"")) as server:
        check(server.url.replace("//", "//me:secret@") + "/")
    assert server.requests and not any("Authorization" in request.headers for request in server.requests)


def test_a_private_address_is_not_asked_and_validate_gives_advice():
    with scripted(plain) as server:
        result = check(server.url + "/", allow_private=False)
        report = validate(io.BytesIO(dump(server.url + "/").encode()), strict=True)
    assert (verdicts(result), bool(result), server.requests) == ("unknown unknown unknown", False, [])
    assert (report.ok, report.counts["private-target"]) == (True, 1)


def test_a_redirect_to_a_private_address_is_not_followed(monkeypatch):
    # One of our two servers plays the public one, by the name under which it is asked.
    monkeypatch.setattr(guest, "is_private", lambda host: host == "localhost")
    with ExitStack() as stack:
        inner = stack.enter_context(scripted(plain))
        location = {"Location": inner.url.replace("127.0.0.1", "localhost") + "/1"}
        outer = stack.enter_context(
            scripted(lambda request: plain(request) if "robots" in request.path else (302, location, b""))
        )
        result = check(outer.url + "/", allow_private=False)
    assert ("private" in result.links[0].reason, inner.requests) == (True, [])


def test_a_name_that_turns_private_is_caught_at_the_connection(monkeypatch):
    look_up = socket.getaddrinfo

    def two_faced(host, port, *rest, **options):
        return look_up("127.0.0.1", port, *rest, **options) if port else []

    monkeypatch.setattr(socket, "getaddrinfo", two_faced)
    monkeypatch.setenv("no_proxy", "*")
    with scripted(plain) as server:
        result = check(server.url.replace("127.0.0.1", "site.test") + "/", allow_private=False)
    assert ("private" in result.links[0].reason, server.requests) == (True, [])


@pytest.mark.parametrize(("errno", "verdict"), [(socket.EAI_NONAME, "dead"), (socket.EAI_AGAIN, "unknown")])
def test_only_a_host_that_does_not_exist_is_dead(monkeypatch, errno, verdict):
    def failing(*_, **__):
        raise socket.gaierror(errno, "")

    monkeypatch.setattr(socket, "getaddrinfo", failing)
    monkeypatch.setenv("no_proxy", "*")
    assert verdicts(check("http://site.test/", "1")) == verdict


def test_addresses_are_told_by_their_text():
    private = [
        "localhost",
        "a.localhost.",
        "127.0.0.1",
        "10.0.0.1",
        "169.254.0.1",
        "[::1]",
        "::ffff:10.0.0.1",
        "fe80::1%1",
    ]
    assert [
        host for host in [*private, "example.org", "localhost.example.org", "1.0.0.1"] if is_private(host)
    ] == private


def test_ctrl_c_prints_what_is_known(tmp_path):
    with scripted(lambda request: (200 if request.path.startswith("/p") else 404, {}, b"")) as server:
        (tmp_path / "dump.txt").write_text(dump(server.url + "/", [f"p{number}" for number in range(999)]))
        arguments = ["linkcheck", str(tmp_path / "dump.txt"), "--all", "--rate", "20", "--allow-private", "--json"]
        with subprocess.Popen([*COMMAND, *arguments], stdout=subprocess.PIPE, preexec_fn=hear_ctrl_c) as process:
            wait_until(lambda: len(server.requests) > 5)
            process.send_signal(signal.SIGINT)
            (row,) = json.loads(process.communicate()[0])["dumps"]
    assert process.returncode == 130 and 0 < row["ok"] == row["checked"] < 999
