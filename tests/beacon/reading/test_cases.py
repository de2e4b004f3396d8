"""The conformance cases, run through the command line."""

import json
import tomllib
from pathlib import Path

import pytest
from click.testing import CliRunner
from pyoxigraph import RdfFormat
from support import triples

from beacon2rdf.cli import commands
from beacon2rdf.model.vocabulary import NAMESPACES

CASES = tomllib.loads(Path(__file__).with_name("cases.toml").read_text(encoding="utf-8"))
OWN = {
    "s": "http://example.org/s/",
    "t": "http://example.com/t/",
    "gnd": "https://d-nb.info/gnd/",
    "old": "http://d-nb.info/gnd/",
}
PREFIXES = "".join(f"@prefix {name}: <{iri}> .\n" for name, iri in {**NAMESPACES, **OWN}.items())


@pytest.mark.parametrize("case", CASES.values(), ids=CASES)
def test_a_small_dump_gives_its_right_result(case, tmp_path):
    dump = tmp_path / "dump.txt"
    dump.write_bytes(case["input"].encode(case.get("encoding", "utf-8")))
    arguments, runner = [str(dump), *case.get("args", [])], CliRunner(catch_exceptions=False)

    result = runner.invoke(commands, ["convert", *arguments, "--to", "nt", "--only", "links"])
    assert result.exit_code == case.get("exit", 0)
    if "links" in case:
        assert triples(result.stdout_bytes) == triples(PREFIXES + case["links"], RdfFormat.TURTLE)
    if "says" in case:
        findings = json.loads(runner.invoke(commands, ["validate", *arguments, "--json"]).stdout)["findings"]
        assert set(case["says"]) <= {finding["code"] for finding in findings}
        assert case["says"] or all(finding["severity"] == "warning" for finding in findings)
