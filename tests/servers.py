"""Servers for the tests, all on loopback."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
import threading
import time
import zlib
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from http.server import BaseHTTPRequestHandler, SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from types import SimpleNamespace

import httpx
import pytest
from support import COMMAND, ROOT, S, T

VIRTUOSO_INI = """
[Database]
DatabaseFile = virtuoso.db
[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = 20000
MaxSortedTopRows = {rows}
[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerThreads = 5
[SPARQL]
ResultSetMaxRows = {rows}
"""


@dataclass
class RemoteStore:
    query: str
    update: str
    graph_store: str
    environment: dict = field(default_factory=dict)

    def put(self, graph, ntriples):
        auth = httpx.DigestAuth(*self.environment.values()) if self.environment else None
        headers = {"Content-Type": "application/n-triples"}
        answer = httpx.put(
            self.graph_store, params={"graph": graph}, content=ntriples, headers=headers, auth=auth, timeout=60
        )
        answer.raise_for_status()

    def select(self, query):
        answer = httpx.post(self.query, data={"query": query}, headers={"Accept": "application/sparql-results+json"})
        return [{name: term["value"] for name, term in row.items()} for row in answer.json()["results"]["bindings"]]


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def wait_until(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)


@contextmanager
def _running(command, store, folder):
    def is_ready():
        assert process.poll() is None, f"{command[0]} stopped"
        with suppress(httpx.HTTPError):
            return (
                httpx.get(
                    store.query, params={"query": "ASK{}"}, headers={"Accept": "*/*"}, trust_env=False
                ).status_code
                == 200
            )

    with subprocess.Popen(command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            wait_until(is_ready)
            yield store
        finally:
            process.kill()


def oxigraph_server(program, folder):
    address = f"127.0.0.1:{free_port()}"
    store = RemoteStore(*(f"http://{address}/{path}" for path in ("query", "update", "store")))
    return _running([program, "serve", "--location", folder, "--bind", address], store, folder)


def virtuoso_server(program, folder, rows=10_000):
    port = free_port()
    (folder / "virtuoso.ini").write_text(VIRTUOSO_INI.format(sql_port=free_port(), http_port=port, rows=rows))
    urls = (f"http://127.0.0.1:{port}/{path}" for path in ("sparql", "sparql-auth", "sparql-graph-crud-auth"))
    store = RemoteStore(*urls, {"BEACON2RDF_USER": "dba", "BEACON2RDF_PASSWORD": "dba"})
    return _running([program, "-f", "-c", "virtuoso.ini"], store, folder)


JENA = Path("/usr/share/java/jena-arq.jar")


def jena_server(quads):
    """Fuseki's engine on an N-Quads file. Its default graph is not the union of the named ones."""
    port = free_port()
    store = RemoteStore(f"http://127.0.0.1:{port}/query", f"http://127.0.0.1:{port}/update", "")
    return _running(["bash", ROOT / "tests/jena/serve", str(port), quads], store, quads.parent)


RDFLIB_ENDPOINT = """
import sys, rdflib, rdflib_endpoint, uvicorn
dataset = rdflib.Dataset()
dataset.parse(sys.argv[1])
uvicorn.run(rdflib_endpoint.SparqlEndpoint(graph=dataset), host="127.0.0.1", port=int(sys.argv[2]))
"""


def rdflib_server(path):
    """Like Fuseki, its default graph is not the union of the named ones; like Wikidata, it declares prefixes."""
    port = free_port()
    store = RemoteStore(f"http://127.0.0.1:{port}/", "", "")
    return _running([sys.executable, "-c", RDFLIB_ENDPOINT, path, str(port)], store, path.parent)


class Folder(SimpleHTTPRequestHandler):
    def __init__(self, request, address, server):
        super().__init__(request, address, server, directory=server.folder)

    def send_head(self):
        path = Path(self.translate_path(self.path))
        self.etag = f'"{zlib.crc32(path.read_bytes())}"' if path.is_file() else None
        if self.etag and self.headers["If-None-Match"] == self.etag:
            self.send_response(304)
            return self.end_headers()
        return super().send_head()

    def end_headers(self):
        if getattr(self, "etag", None):
            self.send_header("ETag", self.etag)
        super().end_headers()

    def log_request(self, code, size=None):
        self.server.requests.append((self.path, int(code)))

    def log_message(self, *_):
        pass


class Scripted(BaseHTTPRequestHandler):
    """An answer is (status, headers, body), or a function that makes one of the request; None drops the connection."""

    def answer(self):
        body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
        request = SimpleNamespace(method=self.command, path=self.path, headers=self.headers, body=body)
        answers, requests = self.server.answers, self.server.requests
        answer = answers[min(len(requests), len(answers) - 1)]
        requests.append(request)
        if answer := answer(request) if callable(answer) else answer:
            status, headers, body = answer
            self.send_response(status)
            for name, value in {"Content-Length": len(body), **headers}.items():
                if value is not None:
                    self.send_header(name, value)
            self.end_headers()
            with suppress(OSError):
                self.wfile.write(body)

    do_GET = do_POST = do_PUT = answer

    def log_message(self, *_):
        pass


@contextmanager
def serving(handler, **attributes):
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        vars(server).update(attributes, requests=[], url=f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


def forward(request, url, auth=None):
    """Let a real server answer a request to the scripted one."""
    headers = {name: request.headers[name] for name in ("Content-Type", "Accept") if name in request.headers}
    query = request.path.partition("?")[2]
    answer = httpx.request(
        request.method, url + f"?{query}" * bool(query), content=request.body, headers=headers, auth=auth
    )
    return answer.status_code, {}, answer.content


@contextmanager
def see_also_server(*arguments):
    command = [*COMMAND, "serve", "--port", "0", *map(str, arguments)]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        try:
            url = next(match[1] for line in process.stderr if (match := re.search(r"^Serving .* at (\S+)/", line)))
            with httpx.Client(base_url=url, timeout=60, trust_env=False) as client:
                client.url = url
                yield client
        finally:
            process.terminate()
        assert "Traceback" not in process.stderr.read()


JSON = {"Content-Type": "application/sparql-results+json"}


@contextmanager
def nginx_server(folder, port, directives):
    paths = "".join(f"{name}_temp_path {folder};" for name in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}}\n"
        f"http {{ access_log off; {paths} server {{ listen 127.0.0.1:{port};\n{directives} }} }}"
    )
    with subprocess.Popen([require("nginx", "nginx-light"), "-e", "stderr", "-c", folder / "nginx.conf"]) as process:
        try:
            wait_until((folder / "pid").exists)
            yield f"http://127.0.0.1:{port}"
        finally:
            process.terminate()


def results(count):
    rows = [{"s": {"type": "uri", "value": f"{S}{n}"}, "o": {"type": "uri", "value": f"{T}{n}"}} for n in range(count)]
    return json.dumps({"head": {"vars": ["s", "o"]}, "results": {"bindings": rows}}).encode()


def require(program, package):
    """The program's path. Without it a test is skipped, except in CI."""
    folders = [Path(sys.executable).parent, ROOT / "build/reference/node_modules/.bin", os.environ["PATH"], "/usr/sbin"]
    path = shutil.which(program, path=os.pathsep.join(map(str, folders)))
    if not path:
        _missing(program, package)
    return path


def require_jena():
    require("jar", "default-jdk-headless")
    if not JENA.exists():
        _missing("Jena", "libapache-jena-java")


def _missing(name, package):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{name} is missing; install {package}")
