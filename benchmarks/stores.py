"""The way back to BEACON, and loading into the embedded store."""

import shutil
import sys
from pathlib import Path

from .converting import ours
from .dumps import FULL, IDS
from .measuring import BEACON2RDF, Command, alternate, measure, print_table, rate, remove

LOADED_LINKS = 1_000_000
_BULK_LOAD = """
import sys
from pyoxigraph import NamedNode, RdfFormat, Store
store = Store(sys.argv[1])
store.bulk_load(path=sys.argv[2], format=RdfFormat.N_TRIPLES, to_graph=NamedNode("https://example.org/1.txt#dump"))
store.flush()
"""


def extracting(folder: Path) -> None:
    rows, triples, output = [], folder / "links.nt", folder / "output"
    for kind in (IDS, FULL):
        for links in (500_000, 2_000_000):
            measure(ours(kind.write(folder / "dump.txt", links)), triples)
            result = alternate({"extract": [*BEACON2RDF, "extract", triples, "--quiet"]}, output)["extract"]
            _check_round_trip(folder / "dump.txt", output)
            rows.append([f"{kind.name}: {links:,}", rate(links, result), f"{result.megabytes:.0f}"])
    print_table("N-Triples to BEACON", ["Lines: links", "Links/s", "Peak MB"], rows)


def _check_round_trip(original: Path, regenerated: Path) -> None:
    # In a process of its own: a child's peak memory starts at its parent's.
    script = (
        "import sys; a, b = ({line for line in open(path, 'rb') if line[:1].isdigit()} for path in sys.argv[1:]);"
        "sys.exit(a != b)"
    )
    measure([sys.executable, "-c", script, original, regenerated], original.with_name("nothing"))


def loading(folder: Path) -> None:
    dump, triples = IDS.write(folder / "dump.txt", LOADED_LINKS), folder / "links.nt"
    changed = IDS.write(folder / "changed.txt", LOADED_LINKS, skip=LOADED_LINKS // 100)
    measure(ours(dump), triples)
    store = folder / "store"
    commands: dict[str, Command] = {
        "pyoxigraph bulk_load of ready N-Triples": [sys.executable, "-c", _BULK_LOAD, store, triples],
        "first load": [*BEACON2RDF, "load", dump, "--store", store, "--quiet"],
        "reload, 1% of the links replaced": [*BEACON2RDF, "load", changed, "--store", store, "--quiet"],
    }
    results = alternate(commands, folder / "output", before=lambda name: None if "reload" in name else remove(store))
    shutil.rmtree(store)
    floor = next(iter(results.values())).seconds
    rows = [
        [name, f"{r.seconds:.1f}", f"{r.megabytes:.0f}", f"{r.seconds / floor:.2f}×"] for name, r in results.items()
    ]
    print_table(
        "A million links into the embedded store", ["Run", "Seconds", "Peak MB", "Time against bulk_load"], rows
    )
