"""BEACON to RDF: against other tools, on other kinds of input, and at scale."""

import shutil
import sys
from itertools import zip_longest
from pathlib import Path

from .dumps import FULL, HITS, IDS, Kind
from .measuring import BEACON2RDF, Command, alternate, measure, print_table, rate

LINKS = 2_000_000
SLOW_LINKS = 100_000
LARGE_LINKS = 20_000_000
KEEP = "--keep-duplicates"
REFERENCE = Path(__file__).parent.parent / "build/reference/node_modules/.bin/beaconlinks"


def ours(dump: Path, *options: str, to: str = "nt") -> Command:
    return [*BEACON2RDF, "convert", dump, "--quiet", "--to", to, *options]


def check(kind: Kind, dump: Path, links: int, output: Path, *options: str) -> None:
    """Compare every line with what it must be, before anything is timed."""
    measure(ours(dump, "--only", "links", *options), output)
    with output.open(encoding="utf-8") as written:
        for line, expected in zip_longest(written, kind.triples(links, KEEP in options)):
            if line != expected:
                sys.exit(f"wrong output for {kind.name}: {line!r} instead of {expected!r}")


def contenders(folder: Path) -> None:
    rows, output, copy = [], folder / "output", folder / "copy.nt"
    if not REFERENCE.exists():
        sys.exit("the reference implementation is missing; 'make bench' installs it")
    for kind in (IDS, HITS, FULL):
        dump, small = kind.write(folder / "dump.txt", LINKS), kind.write(folder / "small.txt", SLOW_LINKS)
        check(kind, dump, LINKS, copy, KEEP)
        check(kind, dump, LINKS, copy)
        slow: dict[str, Command] = {
            "beacon-links 0.2.2": [REFERENCE, "-f", "rdf", small],
            "rdflib script": [sys.executable, Path(__file__).with_name("plain_rdflib.py"), small],
        }
        fast = {
            "beacon2rdf": ours(dump),
            f"beacon2rdf {KEEP}": ours(dump, KEEP),
            "beacon2rdf, Turtle": ours(dump, to="ttl"),
        }
        results = alternate({**fast, **slow, "cat of our output": [shutil.which("cat") or "cat", copy]}, output)
        reference = SLOW_LINKS / results["beacon-links 0.2.2"].seconds
        for name, result in results.items():
            links = SLOW_LINKS if name in slow else LINKS
            ratio = links / result.seconds / reference
            rows.append([f"{kind.name}: {name}", rate(links, result), f"{result.megabytes:.0f}", f"{ratio:.1f}×"])
    print_table("Against other tools", ["Lines: contender", "Links/s", "Peak MB", "Against beacon-links"], rows)


def variants(folder: Path) -> None:
    kinds = [
        IDS,
        Kind("CRLF", line_end="\r\n"),
        Kind("constant MESSAGE", message="Entry in the lexicon"),
        Kind("text after {ID}", after=".html"),
        Kind("one untidy line in 1,000", untidy_every=1000),
        Kind("XML", is_xml=True),
    ]
    commands = {}
    for index, kind in enumerate(kinds):
        dump = kind.write(folder / f"dump{index}.txt", LINKS)
        check(kind, dump, LINKS, folder / "output")
        commands[kind.name] = ours(dump)
    for syntax in ("nq", "trig", "csv", "jsonld", "rdfxml", "beacon"):
        commands[f"to {syntax}"] = ours(folder / "dump0.txt", to=syntax)
    results = alternate(commands, folder / "output")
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
        results = alternate({"default": ours(dump), KEEP: ours(dump, KEEP)}, folder / "output", rounds=1)
        rows += [[f"{kind.name}: {name}", rate(LARGE_LINKS, r), f"{r.megabytes:.0f}"] for name, r in results.items()]
    print_table("20 million links", ["Lines: mode", "Links/s", "Peak MB"], rows)


def start_up(folder: Path) -> None:
    commands = {
        "--help": [*BEACON2RDF, "--help"],
        "ten lines to Turtle": ours(IDS.write(folder / "ten.txt", 10), to="ttl"),
    }
    results = alternate(commands, folder / "output", rounds=11)
    print_table(
        "Start-up", ["Command", "Seconds"], [[name, f"{result.seconds:.2f}"] for name, result in results.items()]
    )
