"""Indexing ten million links with names and joins, and looking them up."""

import http.client
import json
import os
import random
import re
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from urllib.parse import quote

from .dumps import HITS, PREFIX, TARGET
from .measuring import BEACON2RDF, measure, print_table, rate

SOURCES = 40
LINKS_EACH = 250_000
JOINS = 1_000_000
SECONDS = 10
CLIENTS = 4
_SYLLABLES = "ber mül ler schmi dt wa gner böh me hoff mann ko ch ri ter kle in wo lf neu schwa rz zim brau krü ger"
_FORENAMES = "Johann Anna Jörg Maria Friedrich Karl Sophie Heinrich Wilhelm Éva"

Request = tuple[str, Callable[[list | dict], object]]
"""A path, and whether an answer to it is right."""


def name_of(identifier: str) -> str:
    """Some surnames are far more common than others, as in life."""
    number, syllables, forenames = int(identifier), _SYLLABLES.split(), _FORENAMES.split()
    surname = "".join(syllables[number // 26**place % 26] for place in range(1 + number // 7 % 4))
    return f"{surname.capitalize()}, {forenames[number // 11 % 10]} ({1500 + number // 13 % 450})"


def serving(folder: Path) -> None:
    identifiers, index, output = _write_sources(folder), folder / "links.db", folder / "output"
    harvest = [*BEACON2RDF, "harvest", str(folder / "sources.toml"), "--index", str(index), "--quiet"]
    result, links = measure(harvest, output), SOURCES * LINKS_EACH + JOINS
    row = [f"{links:,}", rate(links, result), f"{result.megabytes:.0f}", f"{index.stat().st_size / links:.0f}"]
    print_table("Harvesting", ["Links", "Links/s", "Peak MB", "Bytes for each link"], [row])

    (folder / "ids.txt").write_text("\n".join(identifiers))
    result = measure([*BEACON2RDF, "lookup", "--index", index, "--ids", folder / "ids.txt", "--quiet"], output)
    with output.open() as file:
        answers = [line.count('"target"') for line in file if line.startswith('"')]
    if len(answers) != len(identifiers) or not all(answers):
        sys.exit("lookup has missed some identifiers")
    row = [f"{len(answers):,}", f"{sum(answers):,}", f"{result.seconds:.0f}", f"{result.megabytes:.0f}"]
    print_table("lookup", ["Identifiers", "Links found", "Seconds", "Peak MB"], [row])

    look_ups = [_look_up(identifier) for identifier in identifiers]
    with _server(index) as address:
        rows = [["look-ups", *_ask(address, look_ups, CLIENTS)]]
        rows.append(["searches by name", *_ask(address, list(map(_search, identifiers)), 1)])
        with subprocess.Popen([*harvest, "--force"]) as harvester:
            rows.append(["look-ups while a harvest runs", *_ask(address, look_ups, CLIENTS)])
            if harvester.poll() is not None:
                sys.exit("the harvest ended before the look-ups did")
            harvester.terminate()
    print_table("Answering", ["Requests", "Answers/s", "Median ms", "99th percentile ms", "Errors"], rows)


def _write_sources(folder: Path) -> list[str]:
    """They overlap, so that an identifier has several links. Returns some identifiers."""
    for number in range(SOURCES):
        rows = islice(HITS.rows(LINKS_EACH + (skip := number * LINKS_EACH // 5)), skip, None)
        with (folder / f"{number}.txt").open("w", encoding="utf-8") as file:
            file.write(f"#PREFIX: {PREFIX}\n#TARGET: {TARGET}{number}/\n#NAME: Source {number}\n")
            file.writelines(f"{source}|{name_of(source) if number % 2 else hits}\n" for source, hits, _ in rows)
    with (folder / "joins.txt").open("w") as file:
        file.write(f"#PREFIX: http://www.wikidata.org/entity/\n#TARGET: {PREFIX}\n")
        file.writelines(f"Q{row[0]}||{row[0]}\n" for row in islice(HITS.rows(2 * JOINS), 0, None, 2))
    tables = "".join(f'[source{name}]\npath = "{name}.txt"\n' for name in (*range(SOURCES), "joins"))
    (folder / "sources.toml").write_text(tables + "same-as = true\n")
    return [row[0] for row in islice(HITS.rows((SOURCES + 1) * LINKS_EACH // 5), LINKS_EACH // 5, None, 20)]


def _look_up(identifier: str) -> Request:
    return f"/seealso?format=seealso&id={identifier}", lambda answer: answer[3][0].endswith(identifier)


def _search(identifier: str) -> Request:
    """By one, two or all three of a name's words."""
    words = re.findall(r"\w+", name_of(identifier))[: 1 + int(identifier) % 3]
    return f"/?format=json&id={quote(' '.join(reversed(words)).lower())}", lambda answer: answer["matches"]


@contextmanager
def _server(index: Path) -> Iterator[str]:
    command = [*BEACON2RDF, "serve", "--index", str(index), "--port", "0"]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server:
        try:
            if hasattr(os, "sched_setaffinity"):
                os.sched_setaffinity(server.pid, [min(os.sched_getaffinity(0))])
            address = re.search(r"http://([\d.:]+)/", server.stderr.readline() if server.stderr else "")
            assert address, "the server did not start"
            yield address[1]
        finally:
            server.terminate()


def _ask(address: str, requests: list[Request], clients: int) -> list[str]:
    times: list[float] = []
    errors: list[str] = []
    end = time.perf_counter() + SECONDS

    def client(seed: int) -> None:
        chance = random.Random(seed)
        with closing(http.client.HTTPConnection(address, timeout=10)) as connection:
            while (start := time.perf_counter()) < end:
                path, is_right = chance.choice(requests)
                try:
                    connection.request("GET", path)
                    if not is_right(json.load(connection.getresponse())):
                        errors.append(path)
                except (OSError, ValueError, LookupError, http.client.HTTPException):
                    errors.append(path)
                    connection.close()
                times.append(time.perf_counter() - start)

    threads = [threading.Thread(target=client, args=[seed]) for seed in range(clients)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    times.sort()
    percentiles = (f"{1000 * times[int(len(times) * share)]:.1f}" for share in (0.5, 0.99))
    return [f"{len(times) / SECONDS:,.0f}", *percentiles, str(len(errors))]
