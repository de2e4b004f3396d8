"""Hold published dumps to the shapes, to DCAT-AP and to the round-trip law, and load them all into one store.

Usage: check_corpus.py DUMPS_FOLDER DCAT_AP_SHAPES EXAMPLES_FOLDER
"""

import io
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import pyshacl
import rdflib
from pyoxigraph import NamedNode, Store

import beacon2rdf

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support import round_trip_faults

OWN_SHAPES = Path(__file__).parent.parent / "shapes/linkset.ttl"


@cache
def shapes(path: Path) -> rdflib.Graph:
    return rdflib.Graph().parse(path)


def faults(dcat_ap: Path, dump: Path) -> list[str]:
    metadata = io.BytesIO()
    try:
        beacon2rdf.convert(dump, metadata, only="metadata")
    except beacon2rdf.DumpError:
        return []  # Which dumps must be refused is checked elsewhere.
    graph, found = rdflib.Graph().parse(data=metadata.getvalue()), []
    for path in (OWN_SHAPES, dcat_ap):
        conforms, _, report = pyshacl.validate(graph, shacl_graph=shapes(path))
        found += [] if conforms else [f"violates {path.name}: {report}"]
    regenerated, differences = round_trip_faults(dump.read_bytes())
    if len(regenerated) > 1.1 * dump.stat().st_size + 1000:
        found.append(f"grew from {dump.stat().st_size} to {len(regenerated)} bytes")
    return [f"{dump.name}: {fault}" for fault in found + differences]


def store_faults(dumps: list[Path]) -> list[str]:
    """Load the dumps one by one; each graph must end up with the links of the last dump that it accepted."""
    found, expected = [], {}
    with tempfile.TemporaryDirectory() as folder:
        for dump in dumps:
            try:
                with beacon2rdf.read(dump) as opened:
                    meta = opened.meta
                triples = beacon2rdf.load(dump, store=folder).triples
            except beacon2rdf.DumpError:
                continue
            graph = next(
                iter(rdflib.Graph().parse(dump, format="beacon", only="metadata").subjects(rdflib.VOID.triples))
            )
            identity = meta.get("NAME"), meta.get("TARGET")
            if expected.get(graph, (identity,))[0] != identity:
                found.append(f"{dump.name}: overwrote a different dump in {graph}")
            expected[graph] = identity, triples
        store = Store(folder)
        for graph, (_, triples) in expected.items():
            stated = next(store.quads_for_pattern(None, NamedNode(rdflib.VOID.triples), None, NamedNode(graph)), None)
            if stated is None or int(stated.object.value) != triples:
                found.append(f"{graph}: does not hold its {triples} triples")
        del store
    return found


def main(folder: Path, dcat_ap: Path, examples: Path) -> int:
    dumps = sorted(folder.iterdir())
    with ProcessPoolExecutor(2) as pool:
        stored = pool.submit(store_faults, dumps)
        each = pool.map(partial(faults, dcat_ap), [*dumps, *examples.glob("*.txt"), *examples.glob("*.xml")])
        found = [fault for some in each for fault in some] + stored.result()
    print(*found, f"{len(dumps)} published dumps, {len(found)} faults", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
