"""BEACON to RDF: against other tools, on other kinds of input, and at scale."""

import json
import os
import subprocess
import sys
from itertools import zip_longest
from pathlib import Path

from .dumps import FULL, HITS, IDS, PREFIX, SHAPES, TARGET, Kind
from .measuring import BEACON2RDF, Command, alternate, measure, print_table, rate, remove

LINKS = 2_000_000
SLOW_LINKS = 100_000
LARGE_LINKS = 20_000_000
KEEP = "--keep-duplicates"
# The least that any converter has to do: no checks, no encoding, no duplicates and no metadata.
_AWK = f'/^[0-9]/ {{ print "<{PREFIX}" $0 "> <http://www.w3.org/2000/01/rdf-schema#seeAlso> <{TARGET}" $0 "> ." }}'
REFERENCE = Path(__file__).parent.parent / "build/reference/node_modules/.bin/beaconlinks"


def ours(dump: Path, *options: str, to: str = "nt") -> Command:
    return [*BEACON2RDF, "convert", dump, "--quiet", "--to", to, *options]


def check(kind: Kind, dump: Path, links: int, output: Path, *options: str) -> None:
    """Compare every line with what it must be, before anything is timed."""
    measure(ours(dump, "--only", "links", *kind.options, *options), output)
    with output.open(encoding="utf-8") as written:
        for line, expected in zip_longest(written, kind.triples(links, KEEP in options)):
            if line != expected:
                sys.exit(f"wrong output for {kind.name}: {line!r} instead of {expected!r}")


def contenders(folder: Path) -> None:
    rows, output = [], folder / "output"
    if not REFERENCE.exists():
        sys.exit("the reference implementation is missing; 'make bench' installs it")
    for kind in SHAPES:
        links = LINKS if kind in (IDS, HITS, FULL) else LINKS // 2
        dump = kind.write(folder / "dump.txt", links)
        small = (IDS if kind.is_xml else kind).write(folder / "small.txt", SLOW_LINKS)
        check(kind, dump, links, output)
        commands = {"ours": ours(dump, *kind.options)}
        commands["validate"] = [*BEACON2RDF, "validate", dump, "--quiet", *kind.options]
        results = alternate({**commands, "reference": [REFERENCE, "-f", "rdf", small]}, output)
        result = results["ours"]
        ratio = links / result.seconds / (SLOW_LINKS / results["reference"].seconds)
        validating = f"{results['validate'].seconds / result.seconds:.1f}×"
        rows.append([kind.name, rate(links, result), f"{result.megabytes:.0f}", f"{ratio:.0f}×", validating])
    header = ["Lines", "Links/s", "Peak MB", "Against beacon-links", "Time of validate"]
    print_table("To N-Triples", header, rows)


def published_dumps() -> dict[str, int]:
    """Return the dumps in the folder that DUMPS names, with their numbers of links, but for those we refuse."""
    if not os.environ.get("DUMPS"):
        return {}
    report = subprocess.run(
        [*BEACON2RDF, "validate", "--json", *sorted(Path(os.environ["DUMPS"]).iterdir())], capture_output=True
    )
    return {dump["file"]: dump["links"] for dump in json.loads(report.stdout)["dumps"] if dump["links"]}


def published(folder: Path) -> None:
    """A folder of real dumps in one run."""
    if not (links := published_dumps()):
        return
    command = [*BEACON2RDF, "convert", *links, "--quiet", "--to", "nt", "-o", f"{folder}/rdf/"]
    results = alternate({"ours": command}, folder / "output", rounds=5, before=lambda _: remove(folder / "rdf"))
    total, result = sum(links.values()), results["ours"]
    row = [f"{len(links)} with {total:,} links", rate(total, result), f"{result.megabytes:.0f}"]
    print_table("Published dumps", ["Dumps", "Links/s", "Peak MB"], [row])


def variants(folder: Path) -> None:
    kinds = [
        IDS,
        Kind("CRLF", line_end="\r\n"),
        Kind("constant MESSAGE", message="Entry in the lexicon"),
        Kind("text after {ID}", after=".html"),
        Kind("one untidy line in 1,000", untidy_every=1000),
    ]
    commands = {}
    for index, kind in enumerate(kinds):
        dump = kind.write(folder / f"dump{index}.txt", LINKS)
        check(kind, dump, LINKS, folder / "output")
        commands[kind.name] = ours(dump)
    check(IDS, folder / "dump0.txt", LINKS, folder / "output", KEEP)
    commands[KEEP] = ours(folder / "dump0.txt", KEEP)
    for syntax in ("ttl", "nq", "trig", "csv", "jsonld", "rdfxml", "beacon"):
        commands[f"to {syntax}"] = ours(folder / "dump0.txt", to=syntax)
    commands["the floor: a line of awk"] = ["awk", _AWK, folder / "dump0.txt"]
    script = "rdflib script"
    small = IDS.write(folder / "small.txt", SLOW_LINKS)
    commands[script] = [sys.executable, Path(__file__).with_name("plain_rdflib.py"), small]
    results = alternate(commands, folder / "output")
    results[script] = results[script]._replace(seconds=results[script].seconds * LINKS / SLOW_LINKS)
    rows = [
        [name, rate(LINKS, result), f"{result.megabytes:.0f}", f"{result.seconds / results[IDS.name].seconds:.2f}×"]
        for name, result in results.items()
    ]
    print_table("Other input and output", ["Variant", "Links/s", "Peak MB", "Time against id"], rows)


def scale(folder: Path) -> None:
    rows = []
    for kind in (IDS, FULL):
        dump = kind.write(folder / "dump.txt", LARGE_LINKS)
        check(kind, dump, LARGE_LINKS, folder / "output")
        commands = {"to nt": ours(dump), "to beacon": ours(dump, to="beacon")}
        results = alternate(commands, folder / "output", rounds=1)
        rows += [[f"{kind.name}: {name}", rate(LARGE_LINKS, r), f"{r.megabytes:.0f}"] for name, r in results.items()]
    print_table("20 million links", ["Lines: output", "Links/s", "Peak MB"], rows)


def start_up(folder: Path) -> None:
    commands = {
        "--help": [*BEACON2RDF, "--help"],
        "ten lines to Turtle": ours(IDS.write(folder / "ten.txt", 10), to="ttl"),
    }
    results = alternate(commands, folder / "output", rounds=11)
    print_table(
        "Start-up", ["Command", "Seconds"], [[name, f"{result.seconds:.2f}"] for name, result in results.items()]
    )
