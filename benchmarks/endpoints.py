"""A million links out of a real Oxigraph and a real Virtuoso."""

import os
import shutil
import sys
from pathlib import Path

from .dumps import IDS
from .measuring import BEACON2RDF, measure, print_table, rate

DUMPS = 40
LINKS_EACH = 25_000
RELATION = "https://example.org/page"


def endpoints(folder: Path) -> None:
    sys.path.insert(0, str(Path(__file__).parent.parent / "tests"))
    from servers import oxigraph_server, virtuoso_server

    if not shutil.which("virtuoso-t"):
        sys.exit("Virtuoso is missing; install Debian's virtuoso-opensource-7-bin")
    dumps = [IDS.write(folder / f"{number}.txt", LINKS_EACH, seed=number) for number in range(DUMPS)]
    expected = len({row[0] for number in range(DUMPS) for row in IDS.rows(LINKS_EACH, number)})
    rows, output = [], folder / "output"
    for name, start, program, ways in (
        ("Oxigraph", oxigraph_server, Path(sys.executable).with_name("oxigraph"), ["", "--page-size=100000"]),
        ("Virtuoso, capped at 10,000 rows", virtuoso_server, "virtuoso-t", [""]),
    ):
        (home := folder / name[:8]).mkdir()
        with start(program, home) as server:
            os.environ.update(server.environment)
            load = ["load", *dumps, "--set", f"RELATION={RELATION}", "--graph-store", server.graph_store, "--quiet"]
            measure([*BEACON2RDF, *load], output)
            for way in ways:
                extract = ["extract", "--endpoint", server.query, "--relation", RELATION, "--quiet", *way.split()]
                result = measure([*BEACON2RDF, *extract], output)
                with output.open("rb") as file:
                    if sum(line[:1].isdigit() for line in file) != expected:
                        sys.exit(f"wrong number of links from {name}")
                rows.append(
                    [
                        f"{name} {way}".strip(),
                        f"{result.seconds:.0f}",
                        rate(expected, result),
                        f"{result.megabytes:.0f}",
                    ]
                )
    print_table("A million links from an endpoint", ["Server", "Seconds", "Links/s", "Peak MB"], rows)
