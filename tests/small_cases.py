"""Runs the cases in the `cases.toml` files through the command line.

A case converts its `input` (in `encoding`, with `args`), or runs `extract` and converts the dump that comes out. Its
`files` lie in the folder where that happens. It may state:
  exit        the exit status, else 0
  links       the link triples, as Turtle
  warns       whether the same run fails under --strict
  says        finding codes that must be reported; an empty list forbids errors
  tells       texts that the messages must hold
  has, lacks  texts that the metadata, as N-Triples, must and must not hold
"""

import contextlib
import json
import re
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner
from pyoxigraph import RdfFormat
from support import GND, S, T, triples

from beacon2rdf.cli import commands
from beacon2rdf.model.vocabulary import NAMESPACES

OWN = {"s": S, "t": T, "gnd": GND, "old": "http://d-nb.info/gnd/"}
OWN |= {"wd": "http://www.wikidata.org/entity/", "viaf": "http://viaf.org/viaf/"}
PREFIXES = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in {**NAMESPACES, **OWN}.items())


def each_case_beside(test_file):
    cases = tomllib.loads(Path(test_file).with_name("cases.toml").read_text(encoding="utf-8"))
    return pytest.mark.parametrize("case", cases.values(), ids=cases)


def invoke(*arguments):
    return CliRunner(catch_exceptions=False).invoke(commands, list(map(str, arguments)))


def check_case(case, folder):
    for name, text in case.get("files", {}).items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(text.encode(case.get("encoding", "utf-8")))
    with contextlib.chdir(folder):
        _check_in(folder, case)


def _check_in(folder, case):
    dump, encoding = folder / "dump.txt", case.get("encoding", "utf-8")
    arguments = [dump, *case.get("args", [])]
    if "extract" in case:
        result, strictly = (invoke("extract", *case["extract"], *strict) for strict in ([], ["--strict"]))
        dump.write_bytes(result.stdout_bytes)
        messages = result.stderr
        said, has_errors = set(re.findall(r"\[([a-z-]+)\]", messages)), ": error: " in messages
    elif "--via" in arguments:
        dump.write_bytes(case["input"].encode(encoding))
        result, strictly = (invoke("convert", *arguments, *strict) for strict in ([], ["--strict"]))
        messages, said, has_errors = result.stderr, set(), False
    else:
        dump.write_bytes(case["input"].encode(encoding))
        result, messages = invoke("convert", *arguments, "--to", "nt"), invoke("validate", *arguments).stdout
        strictly = invoke("convert", *arguments, "--strict")
        findings = json.loads(invoke("validate", *arguments, "--json").stdout)["findings"]
        said, has_errors = {row["code"] for row in findings}, any(row["severity"] == "error" for row in findings)

    def part(name):
        return invoke("convert", *arguments, "--to", "nt", "--only", name).stdout

    assert result.exit_code == case.get("exit", 0), messages
    assert case.get("warns") in (None, bool(strictly.exit_code)), messages
    if "links" in case:
        assert triples(part("links")) == triples(PREFIXES + case["links"], RdfFormat.TURTLE), messages
    assert set(case.get("says", [])) <= said, messages
    assert case.get("says", True) or not has_errors, messages
    assert [text for text in case.get("tells", []) if text not in messages] == [], messages
    assert [text for text in case.get("has", []) if text not in part("metadata")] == []
    assert [text for text in case.get("lacks", []) if text in part("metadata")] == []
