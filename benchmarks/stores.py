"""Loading into the embedded store."""

import shutil
import sys
from pathlib import Path

from .converting import ours
from .dumps import IDS
from .measuring import BEACON2RDF, Command, alternate, measure, print_table, remove

LOADED_LINKS = 1_000_000
_BULK_LOAD = """
import sys
from pyoxigraph import NamedNode, RdfFormat, Store
store = Store(sys.argv[1])
store.bulk_load(path=sys.argv[2], format=RdfFormat.N_TRIPLES, to_graph=NamedNode("https://example.org/1.txt#dump"))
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
    floor = next(iter(results.values())).seconds
    rows = [
        [name, f"{r.seconds:.1f}", f"{r.megabytes:.0f}", f"{r.seconds / floor:.2f}×"] for name, r in results.items()
    ]
    print_table(
        "A million links into the embedded store", ["Run", "Seconds", "Peak MB", "Time against bulk_load"], rows
    )
