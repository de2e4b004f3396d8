"""Links out of real servers. The floor is curl, with one hand-written query for the same links and labels."""

import os
import shutil
import sys
from functools import partial
from pathlib import Path

from .dumps import FULL, IDS, PREFIX, TARGET, Kind
from .measuring import BEACON2RDF, Command, alternate, measure, print_table, rate

sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))

_SELECT = """PREFIX rdfs: <http://www.w3.org/2000/01/rdf-schema#>
SELECT ?source ?target ?label { GRAPH ?g { ?source rdfs:seeAlso ?target OPTIONAL { ?target rdfs:label ?label } } }"""
_BY_RELATION = {"--relation": ["--relation", "rdfs:seeAlso"]}
_TYPE = "http://www.w3.org/1999/02/22-rdf-syntax-ns#type"
_OXIGRAPH = Path(sys.executable).with_name("oxigraph")


def endpoints(folder: Path) -> None:
    from servers import JENA, jena_server, oxigraph_server

    if not (shutil.which("virtuoso-t") and JENA.exists()):
        sys.exit("install Debian's virtuoso-opensource-7-bin, libapache-jena-java and default-jdk-headless")
    output = folder / "output"
    # Each dump has 25 duplicates, which leaves a round 200,000 links: the number that may be a silent cap.
    dumps, links = _dumps(folder / "oxigraph", FULL, 8, 25_025)
    with oxigraph_server(_OXIGRAPH, _new(folder / "store")) as server:
        measure([*BEACON2RDF, "load", *dumps, "--graph-store", server.graph_store, "--quiet"], output)
        ways = {"--query": ["--query", _SELECT], **_BY_RELATION, "PREFIX alone": ["--set", f"PREFIX={PREFIX}"]}
        rows = _against_curl("Oxigraph, 200,000 links", server.query, ways, links, output)
    dumps, links = _dumps(folder / "jena", FULL, 80, 338)
    measure([*BEACON2RDF, "convert", *dumps, "-o", folder / "jena.nq", "--quiet"], output)
    with jena_server(folder / "jena.nq") as server:
        rows += _against_curl("Jena, 27,040 links in 80 graphs", server.query, _BY_RELATION, links, output)
    print_table("Labelled links from an endpoint", ["Server", "Run", "Seconds", "Time against curl"], rows)
    _capped(folder, output)


def classes(folder: Path) -> None:
    """Select by --type on each engine. Nine links in ten are a person's, and the classes have a graph of their own."""
    from servers import jena_server, oxigraph_server, virtuoso_server

    dumps, _ = _dumps(folder / "dumps", FULL, 80, 338)
    targets = (TARGET + row[2] for seed in range(80) for row in FULL.rows(338, seed))
    types = "".join(
        f"<{target}> <{_TYPE}> <https://schema.org/{'Person' if index % 10 else 'Place'}> .\n"
        for index, target in enumerate(targets)
    )
    output, quads, rows = folder / "output", folder / "all.nq", []
    measure([*BEACON2RDF, "convert", *dumps, "-o", quads, "--quiet"], output)
    quads.write_text(quads.read_text() + types.replace(" .\n", " <urn:x:types> .\n"))
    for name, start in (
        ("Oxigraph", partial(oxigraph_server, _OXIGRAPH, _new(folder / "store"))),
        ("Virtuoso", partial(virtuoso_server, "virtuoso-t", _new(folder / "database"))),
        ("Jena", partial(jena_server, quads)),
    ):
        with start() as server:
            os.environ.update(server.environment)
            if server.graph_store:
                measure([*BEACON2RDF, "load", *dumps, "--graph-store", server.graph_store, "--quiet"], output)
                server.put("urn:x:types", types.encode())
            every = _extract(server.query, *_BY_RELATION["--relation"])
            commands = {kind: [*every, f"--type=schema:{kind}"] for kind in ("Person", "Place")}
            whole, *typed = alternate({"all": every, **commands}, output, rounds=5).values()
        rows.append([name, f"{whole.seconds:.1f}", *(f"{result.seconds / whole.seconds:.2f}×" for result in typed)])
    print_table(
        "--type among 27,040 links in 80 graphs", ["Server", "Seconds without", "Nine in ten", "One in ten"], rows
    )


def _against_curl(name: str, url: str, ways: dict[str, list[str]], links: set[str], output: Path) -> list[list[str]]:
    curl = ["curl", "-sf", "-H", "Accept: application/sparql-results+json", "--data-urlencode", f"query={_SELECT}", url]
    commands: dict[str, Command] = {way: _extract(url, *options) for way, options in ways.items()}
    for command in commands.values():
        measure(command, output)
        _check(output, links)
    results = alternate({"curl": curl, **commands}, output)
    floor = results["curl"].seconds
    return [[name, way, f"{r.seconds:.1f}", f"{r.seconds / floor:.1f}×"] for way, r in results.items()]


def _capped(folder: Path, output: Path) -> None:
    from servers import virtuoso_server

    dumps, links = _dumps(folder / "virtuoso", IDS, 40, 25_000)
    with virtuoso_server("virtuoso-t", _new(folder / "database")) as server:
        os.environ.update(server.environment)
        measure([*BEACON2RDF, "load", *dumps, "--graph-store", server.graph_store, "--quiet"], output)
        result = measure(_extract(server.query, *_BY_RELATION["--relation"]), output)
    _check(output, links)
    row = [
        "Virtuoso, capped at 10,000 rows",
        f"{result.seconds:.0f}",
        rate(len(links), result),
    ]
    print_table("A million links in pages", ["Server", "Seconds", "Links/s"], [row])


def _new(folder: Path) -> Path:
    folder.mkdir()
    return folder


def _dumps(folder: Path, kind: Kind, count: int, links_each: int) -> tuple[list[Path], set[str]]:
    """Write some dumps. Return them, and the sources of all."""
    _new(folder)
    dumps = [kind.write(folder / f"{seed}.txt", links_each, seed) for seed in range(count)]
    return dumps, {row[0] for seed in range(count) for row in kind.rows(links_each, seed)}


def _extract(url: str, *options: str) -> Command:
    return [*BEACON2RDF, "extract", "--endpoint", url, "--quiet", *options]


def _check(output: Path, sources: set[str]) -> None:
    with output.open(encoding="utf-8") as file:
        if {line.strip().partition("|")[0] for line in file if line[:1].isdigit()} != sources:
            sys.exit("the endpoint gave other links than it was given")
