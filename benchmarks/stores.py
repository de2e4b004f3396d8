"""Loading into the embedded store."""

import shutil
import sys
from pathlib import Path

from .converting import ours, published_dumps
from .dumps import IDS
from .measuring import BEACON2RDF, Command, Result, alternate, measure, print_table, rate, remove

LOADED_LINKS = 1_000_000
_BULK_LOAD = """
import sys
from pyoxigraph import NamedNode, RdfFormat, Store
store = Store(sys.argv[1])
store.bulk_load(path=sys.argv[2], format=RdfFormat.N_TRIPLES, to_graph=NamedNode("https://example.org/1.txt#dump"))
store.flush()
"""
_DUMP_QUADS = "import sys, pyoxigraph; pyoxigraph.Store(sys.argv[1]).dump(sys.argv[2], pyoxigraph.RdfFormat.N_QUADS)"
_BULK_LOAD_QUADS = """
import sys
from pyoxigraph import Store
store = Store(sys.argv[1])
store.bulk_load(path=sys.argv[2])
store.flush()
"""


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
    _print_against_floor("A million links into the embedded store", results)


def _print_against_floor(title: str, results: dict[str, Result]) -> None:
    floor = next(iter(results.values())).seconds
    rows = [
        [name, f"{r.seconds:.1f}", f"{r.megabytes:.0f}", f"{r.seconds / floor:.2f}×"] for name, r in results.items()
    ]
    print_table(title, ["Run", "Seconds", "Peak MB", "Time against bulk_load"], rows)


def nights(folder: Path) -> None:
    """Harvest published dumps into the embedded store, if DUMPS names a folder of them."""
    if not (dumps := published_dumps()):
        return
    sources, store, quads, output = (folder / name for name in ("sources.txt", "store", "all.nq", "output"))
    sources.write_text("".join(f"{Path(dump).absolute()}\n" for dump in dumps))
    harvest = [*BEACON2RDF, "harvest", sources, "--store", store, "--base", "https://example.org/graph/", "--quiet"]
    measure(harvest, output)
    measure([sys.executable, "-c", _DUMP_QUADS, store, quads], output)
    commands: dict[str, Command] = {
        "pyoxigraph bulk_load of the same quads": [sys.executable, "-c", _BULK_LOAD_QUADS, store, quads],
        "first night": harvest,
        "a night without changes": harvest,
    }
    results = alternate(commands, output, before=lambda name: None if "without" in name else remove(store))
    _print_against_floor(f"{len(dumps)} published dumps into the embedded store", results)

    rows = []
    for annotate in ("targets", "links"):
        command = [*BEACON2RDF, "convert", *dumps, "--annotate", annotate, "--to=nt", "-q", "-o", f"{folder}/rdf/"]
        result = alternate({annotate: command}, output, before=lambda _: remove(folder / "rdf"))[annotate]
        triples = sum(sum(1 for _ in path.open("rb")) for path in (folder / "rdf").iterdir())
        rows.append([annotate, f"{triples:,}", rate(triples, result), f"{result.megabytes:.0f}"])
    print_table("The same dumps to N-Triples", ["--annotate", "Triples", "Triples/s", "Peak MB"], rows)
