"""The docs say what the product does."""

import os
import re
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import httpx
import pytest
from pyoxigraph import RdfFormat, parse, serialize
from support import EXAMPLES, ROOT

import beacon2rdf
from beacon2rdf.cli import commands
from beacon2rdf.model.codes import CODES

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
PACKAGE = ROOT / "beacon2rdf"


LOCAL_ENDPOINT = "http://localhost:7878/query"


def to_ntriples(path):
    return serialize(parse(path=path), format=RdfFormat.N_TRIPLES)


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


def finished(command):
    done = subprocess.run(command, shell=True, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    assert done.returncode == (1 if command.startswith("beacon2rdf diff") else 0), done.stdout
    return done.stdout


def served(command):
    """Start the server on a free port, search as the page says, and return what the server has printed."""
    with subprocess.Popen(f"exec {command} --port 0", shell=True, stderr=subprocess.PIPE, text=True) as server:
        try:
            line = server.stderr.readline()
            url = re.search(r"http://\S+", line)[0]
            assert "118540238" in httpx.get(url, params={"id": "Goethe"}, timeout=60).text
        finally:
            server.terminate()
    return line.replace(url, "http://127.0.0.1:8000/")


@pytest.fixture
def clone(tmp_path, monkeypatch):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.mark.parametrize("page", [page for page in PAGES if blocks(page, "console")], ids=lambda page: page.stem)
def test_console_examples_print_what_they_show(page, clone, request):
    if "$ sqlite3" in page.read_text():
        request.getfixturevalue("sqlite3_shell")
    endpoint = ""
    if LOCAL_ENDPOINT in "".join(blocks(page, "console")):
        server = request.getfixturevalue("oxigraph")
        server.put("https://example.org/graph/places", to_ntriples(EXAMPLES / "registers/places.ttl"))
        endpoint = server.query
    for command, shown in re.findall(
        r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console")), re.MULTILINE
    ):
        command, shown = (text.replace(LOCAL_ENDPOINT, endpoint) for text in (command, shown))
        printed = served(command) if command.startswith("beacon2rdf serve") else finished(command)
        expected = r"(?:.*\n)*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n", shown)))
        assert re.fullmatch(expected, printed), f"$ {command}\n{printed}"


def test_python_examples_run(clone):
    exec("".join(blocks(ROOT / "docs/python.md", "python")), {})
    assert Path("beacon.txt").read_text().startswith("#FORMAT: BEACON")


@pytest.mark.parametrize("name", commands.commands)
def test_a_command_and_its_options_are_documented(name):
    command, manual = commands.commands[name], (ROOT / "docs/commands.md").read_text()
    assert f"\n## {name}\n" in manual
    assert f"beacon2rdf {name} " in command.help
    flags = [flag for parameter in command.params for flag in parameter.opts if flag.startswith("--")]
    assert [flag for flag in flags if not re.search(rf"{flag}\b", manual)] == []


def test_every_public_name_is_documented():
    manual = (ROOT / "docs/python.md").read_text()
    assert [name for name in beacon2rdf.__all__ if f"`{name}`" not in manual or not getattr(beacon2rdf, name)] == []


def test_every_code_is_listed_with_its_cure_and_is_used():
    rows = re.findall(
        r"^\| `([a-z-]+)` \| .+ \| (.+) \|$", (ROOT / "docs/findings.md").read_text().replace("\\|", "¦"), re.MULTILINE
    )
    assert dict(rows) == {code: entry.cure.replace("|", "¦") for code, entry in CODES.items()}
    source = "".join(path.read_text() for path in PACKAGE.rglob("*.py") if path.name != "codes.py")
    assert [code for code in CODES if f'"{code}"' not in source] == []
    assert set(re.findall(r'(?:report|add|refusal)\(\s*"([a-z]+(?:-[a-z]+)+)"', source)) <= set(CODES)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


def test_the_architecture_lists_every_folder_in_the_order_that_the_linter_holds():
    listed = re.findall(r"^\| `(\w+)/`", (ROOT / "docs/architecture.md").read_text(), re.MULTILINE)
    assert set(listed) == {path.parent.name for path in PACKAGE.glob("*/__init__.py")}
    layers = tomllib.loads((ROOT / "pyproject.toml").read_text())["tool"]["importlinter"]["contracts"][0]["layers"]
    assert [name for layer in reversed(layers) for name in layer.split(" | ") if name in listed] == listed
