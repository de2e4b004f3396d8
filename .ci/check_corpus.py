"""Hold published dumps to the shapes, to DCAT-AP and to the round-trip law, and load them all into one store.

Usage: check_corpus.py DUMPS_FOLDER EXAMPLES_FOLDER DCAT_AP_SHAPES...
"""

import io
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import pyshacl
import rdflib
from pyoxigraph import NamedNode, RdfFormat, Store

import beacon2rdf

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
from support import round_trip_faults

OWN_SHAPES = Path(__file__).parent.parent / "shapes/linkset.ttl"


@cache
def shapes(path: Path) -> rdflib.Graph:
    return rdflib.Graph().parse(path)


def violations(turtle: bytes, dcat_ap: list[Path]) -> list[str]:
    graph = rdflib.Graph().parse(data=turtle)
    reports = {path: pyshacl.validate(graph, shacl_graph=shapes(path)) for path in (OWN_SHAPES, *dcat_ap)}
    return [f"violates {path.name}: {report[:2000]}" for path, (conforms, _, report) in reports.items() if not conforms]


def annotation_faults(dump: Path) -> list[str]:
    rdf = io.BytesIO()
    beacon2rdf.convert(dump, rdf, to="nt", annotate="links")
    old, new = set(beacon2rdf.read(dump)), set(beacon2rdf.extract(io.BytesIO(rdf.getvalue())))
    return [f"with --annotate links, one side lacks {link}" for link in sorted(old ^ new, key=str)[:3]]


def catalogue_faults(dumps: list[Path], dcat_ap: list[Path]) -> list[str]:
    """Harvest the start of each dump. The catalogue must conform, and its titles must all differ."""
    with tempfile.TemporaryDirectory() as name:
        folder, base = Path(name), "https://links.example.org/graph/"
        for dump in dumps:
            (folder / dump.name).write_bytes(b"".join(dump.read_bytes().splitlines(keepends=True)[:100]))
        (folder / "list").write_text("".join(f"{dump.name}\n" for dump in dumps))
        beacon2rdf.harvest(folder / "list", store=folder / "store", base=base)
        rows = beacon2rdf.query(
            "SELECT ?title { ?dump dct:identifier ?name ; dct:title ?title }", store=folder / "store", graph=base
        )
        turtle = Store(folder / "store").dump(format=RdfFormat.TURTLE, from_graph=NamedNode(base))
    titles = [row["title"] for row in rows]
    return violations(turtle, dcat_ap) + [f"two titles are {title}" for title in titles if titles.count(title) > 1]


def faults(dcat_ap: list[Path], dump: Path) -> list[str]:
    metadata = io.BytesIO()
    try:
        beacon2rdf.convert(dump, metadata, only="metadata")
    except beacon2rdf.DumpError:
        return []  # Which dumps must be refused is checked elsewhere.
    found = violations(metadata.getvalue(), dcat_ap) + annotation_faults(dump)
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


def main(folder: Path, examples: Path, *dcat_ap: Path) -> int:
    dumps = sorted(folder.iterdir())
    with ProcessPoolExecutor(2) as pool:
        stored = pool.submit(store_faults, dumps)
        harvested = pool.submit(catalogue_faults, dumps, list(dcat_ap))
        each = pool.map(partial(faults, list(dcat_ap)), [*dumps, *examples.glob("*.txt"), *examples.glob("*.xml")])
        found = [fault for some in each for fault in some] + stored.result() + harvested.result()
    print(*found, f"{len(dumps)} published dumps, {len(found)} faults", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(*map(Path, sys.argv[1:])))
