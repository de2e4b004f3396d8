import base64

import pytest
from servers import JSON, Scripted, results, serving
from support import extracted, link_lines, run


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
