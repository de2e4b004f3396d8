"""Seeded, unsorted dumps, and the N-Triples that each must give."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from urllib.parse import quote

PREFIX = "http://d-nb.info/gnd/"
TARGET = "https://example.org/person/"
_RDFS = "http://www.w3.org/2000/01/rdf-schema#"
_SURNAMES = ["Müller", "Schmidt", "Schneider", "Fischer", "Weiß", "Meyer", "Wagner", "Böhm"]
_NUMBERS = 10**8

Row = tuple[str, str, str]


@dataclass(frozen=True)
class Kind:
    name: str
    tokens: int = 1
    line_end: str = "\n"
    message: str = ""
    after: str = ""
    untidy_every: int = 0
    is_xml: bool = False
    wrapping: str = ""
    """Stands before each GND number."""
    has_titles: bool = False
    has_urls: bool = False

    @property
    def options(self) -> list[str]:
        return ["--canonical"] * self.has_urls

    def rows(self, links: int, seed: int = 1) -> Iterator[Row]:
        """Source, label and target. One link in a thousand repeats the one before it."""
        chance = random.Random(seed)
        # This polynomial scatters the numbers, and is a permutation modulo a power of ten.
        start, factor = chance.randrange(_NUMBERS), 73_856_093
        row = "", "", ""
        for index in range(links):
            if index % 1000 != 999:
                number = (start + factor * index + 7_654_320 * index * index) % _NUMBERS
                label = ["", str(chance.randrange(1, 200)), f"{chance.choice(_SURNAMES)}, Name {index % 977}"]
                row = f"1{number:08}", label[self.tokens - 1], f"p{number}" if self.tokens == 3 else ""
                if self.has_titles or self.has_urls:
                    row = row[0], "", f"Jörg {chance.choice(_SURNAMES)} ({number})" if self.has_titles else row[2]
            yield row

    def write(self, path: Path, links: int, seed: int = 1, skip: int = 0) -> Path:
        rows = enumerate(islice(self.rows(links + skip, seed), skip, None))
        with path.open("w", encoding="utf-8", newline=self.line_end) as file:
            target = f"{TARGET}{{ID}}{self.after}"
            if self.is_xml:
                file.write(f'<beacon xmlns="http://purl.org/net/beacon" prefix="{PREFIX}" target="{target}">\n')
                file.writelines(f'<link source="{row[0]}"/>\n' for _, row in rows)
                file.write("</beacon>\n")
                return path
            if self.has_urls:
                file.write("#FORMAT: BEACON\n\n")
                file.writelines(f"{PREFIX}{source}||{TARGET}{token}\n" for _, (source, _, token) in rows)
                return path
            file.write(
                f"#FORMAT: BEACON\n#PREFIX: {PREFIX}\n#TARGET: {target}\n#FEED: https://example.org/{seed}.txt\n"
            )
            file.write(f"#MESSAGE: {self.message}\n\n" if self.message else "\n")
            for index, row in rows:
                padding = " " if self.untidy_every and index % self.untidy_every == 500 else ""
                file.write(padding + self.wrapping + "|".join(row[: self.tokens]) + "\n")
        return path

    def triples(self, links: int, keep_duplicates: bool) -> Iterator[str]:
        """Made without any of the product's code."""
        previous, prefix = None, PREFIX.replace("http:", "https:") if self.has_urls else PREFIX
        for row in self.rows(links):
            if row == previous and not keep_duplicates:
                continue
            source, label, token = previous = row
            target = f"<{TARGET}{quote(token or self.wrapping + source)}{self.after}>"
            yield f"<{prefix}{source}> <{_RDFS}seeAlso> {target} .\n"
            if text := label if self.tokens == 3 else self.message:
                yield f'{target} <{_RDFS}label> "{text}" .\n'
            if self.tokens == 2:
                number = f'"{label}"^^<http://www.w3.org/2001/XMLSchema#integer>'
                yield f"{target} <http://www.w3.org/1999/02/22-rdf-syntax-ns#value> {number} .\n"


IDS = Kind("id")
HITS = Kind("id, hits", tokens=2)
FULL = Kind("id, label, target", tokens=3)
TITLES = Kind("wiki title", tokens=3, has_titles=True)
WRAPPED = Kind("repair on every line", tokens=2, wrapping="(DE-588)")
URLS = Kind("full URLs, --canonical", tokens=3, has_urls=True)
XML = Kind("XML", is_xml=True)
SHAPES = (IDS, HITS, FULL, TITLES, WRAPPED, URLS, XML)
