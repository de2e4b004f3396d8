"""Indexing ten million links, and looking them up while a harvest rewrites the index."""

import http.client
import json
import os
import random
import re
import subprocess
import sys
import threading
import time
from contextlib import closing
from itertools import islice
from pathlib import Path

from .dumps import HITS
from .measuring import BEACON2RDF, measure, print_table, rate

SOURCES = 40
LINKS_EACH = 250_000
SECONDS = 20
CLIENTS = 4


def serving(folder: Path) -> None:
    # The sources overlap, so that an identifier has several links.
    for number in range(SOURCES):
        HITS.write(folder / f"{number}.txt", LINKS_EACH, skip=number * LINKS_EACH // 5)
    sources, index = folder / "sources.toml", folder / "links.db"
    sources.write_text("".join(f'[source{number}]\npath = "{number}.txt"\n' for number in range(SOURCES)))
    harvest = [*BEACON2RDF, "harvest", str(sources), "--index", str(index), "--quiet"]
    indexing = measure(harvest, folder / "output")
    identifiers = [row[0] for row in islice(HITS.rows(SOURCES * LINKS_EACH // 5), 0, None, 10)]

    command = [*BEACON2RDF, "serve", "--index", str(index), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            if hasattr(os, "sched_setaffinity"):
                os.sched_setaffinity(server.pid, [min(os.sched_getaffinity(0))])
            address = re.search(r"http://([\d.:]+)/", server.stderr.readline() if server.stderr else "")
            assert address, "the server did not start"
            rows = [["idle", *_look_up(address[1], identifiers)]]
            with subprocess.Popen([*harvest, "--force"]) as harvester:
                rows.append(["while a harvest runs", *_look_up(address[1], identifiers)])
                if harvester.poll() is not None:
                    sys.exit("the harvest ended before the look-ups did")
        finally:
            server.terminate()
    size = f"{index.stat().st_size / 1e6:,.0f}"
    row = [
        f"{SOURCES} sources of {LINKS_EACH:,} links",
        rate(SOURCES * LINKS_EACH, indexing),
        f"{indexing.megabytes:.0f}",
        size,
    ]
    print_table("Indexing", ["Harvest", "Links/s", "Peak MB", "Index MB"], [row])
    print_table("Look-ups", ["Server", "Look-ups/s", "Median ms", "99th percentile ms", "Errors"], rows)


def _look_up(address: str, identifiers: list[str]) -> list[str]:
    times: list[float] = []
    errors: list[str] = []
    end = time.perf_counter() + SECONDS

    def client(seed: int) -> None:
        chance = random.Random(seed)
        with closing(http.client.HTTPConnection(address, timeout=10)) as connection:
            while (start := time.perf_counter()) < end:
                identifier = chance.choice(identifiers)
                try:
                    connection.request("GET", f"/seealso?format=seealso&id={identifier}")
                    if not json.load(connection.getresponse())[3][0].endswith(identifier):
                        errors.append(identifier)
                except (OSError, ValueError, IndexError, http.client.HTTPException):
                    errors.append(identifier)
                    connection.close()
                times.append(time.perf_counter() - start)

    threads = [threading.Thread(target=client, args=[seed]) for seed in range(CLIENTS)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    times.sort()
    percentiles = (f"{1000 * times[int(len(times) * share)]:.1f}" for share in (0.5, 0.99))
    return [f"{len(times) / SECONDS:,.0f}", *percentiles, str(len(errors))]
