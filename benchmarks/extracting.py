"""The way back to BEACON: from N-Triples and CSV, and at scale."""

import csv
import sys
from itertools import chain
from pathlib import Path

from .converting import ours
from .dumps import FULL, PREFIX, TARGET
from .measuring import BEACON2RDF, Command, alternate, measure, print_table, rate

LINKS = 3_000_000
LARGE_LINKS = 30_000_000
_BARE_LOOP = "import sys, pyoxigraph\nfor quad in pyoxigraph.parse(path=sys.argv[1]): pass"
_COUNTING = ["--relation=rdfs:seeAlso", "--invert", "--count", "--set=TARGET=https://example.org/hits/{ID}"]


def extract(*arguments: str | Path) -> Command:
    return [*BEACON2RDF, "extract", *arguments, "--quiet"]


def extracting(folder: Path) -> None:
    dump, triples, table, output = (folder / name for name in ("dump.txt", "links.nt", "links.csv", "output"))
    measure(ours(FULL.write(dump, LINKS)), triples)
    with table.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(chain([("gnd", "name", "page")], FULL.rows(LINKS)))
    patterns = [f"--set=PREFIX={PREFIX}", f"--set=TARGET={TARGET}", "--columns=source,label,target"]
    rows = []
    for name, command in (("N-Triples", extract(triples)), ("CSV", extract(table, *patterns))):
        measure(command, output)
        _check_lines(output, LINKS)
        result = alternate({name: command}, output)[name]
        rows.append([name, rate(LINKS, result), f"{result.megabytes:.0f}"])
    loop = measure([sys.executable, "-c", _BARE_LOOP, triples], output)
    rows.append(["the floor: parsing the N-Triples with pyoxigraph", rate(LINKS, loop), f"{loop.megabytes:.0f}"])
    print_table("Three million labelled links to BEACON", ["From", "Links/s", "Peak MB"], rows)


def extracting_at_scale(folder: Path) -> None:
    triples, output, rows = folder / "links.nt", folder / "output", []
    measure(ours(FULL.write(folder / "dump.txt", LARGE_LINKS)), triples)
    for name, options in (("with labels", []), ("--invert --count", _COUNTING)):
        result = measure(extract(triples, *options), output)
        if not options:
            _check_lines(output, LARGE_LINKS)
        rows.append([name, rate(LARGE_LINKS, result), f"{result.megabytes:.0f}"])
    print_table("Thirty million links from N-Triples", ["Extraction", "Links/s", "Peak MB"], rows)


def _check_lines(dump: Path, links: int) -> None:
    """By a sum of hashes, since a child's peak memory starts at its parent's."""
    expected, previous = 0, None
    for row in FULL.rows(links):
        expected += hash("|".join(row) + "\n") if row != previous else 0
        previous = row
    with dump.open(encoding="utf-8") as file:
        if sum(hash(line) for line in file if line[:1].isdigit()) != expected:
            sys.exit("the extracted dump has other lines than the original")
