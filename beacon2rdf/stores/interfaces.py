"""What the rest of the package asks of a store."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from itertools import count
from typing import IO, Protocol

from ..model.chunks import chunked
from ..origins.solutions import Solutions
from ..origins.terms import term_text
from .query_text import PREFIXES, Query

TRIPLE_COLUMNS = ["subject", "predicate", "object"]
_NUMBERS = count()
_COUNTS_PER_QUERY = 8  # More would not fit in the URL of a server that takes only GET.
_DOTTED_IRI = re.compile(rb"^(?:<[^>]*> <[^>]*> )??<([^>?#]*/\.\.?(?:[/?#][^>]*)?)>", re.MULTILINE)


class ResultForm(Enum):
    """What the caller needs of a result: its distinct rows, all rows, or all in order. Less is cheaper to page."""

    SET = auto()
    BAG = auto()
    SEQUENCE = auto()


class Queryable(Protocol):
    """A store that answers SPARQL queries."""

    name: str

    def run(self, query: Query, graph: str | None = None, form: ResultForm = ResultForm.SEQUENCE) -> Solutions | bool:
        """Answer a user's query in full. `graph` is then both the default graph and the only named one."""

    def run_own(self, query: Query, names_graph: bool) -> Solutions:
        """Answer one of our own SELECT queries, whose rows may repeat or not."""

    def hides_named_graphs(self) -> bool:
        """Whether our own queries must ask for named graphs to see them."""

    def namespace(self, prefix: str) -> str | None:
        """Return what the store itself declares the prefix as."""

    def close(self) -> None: ...


class Scope:
    """Where our own queries look: in one graph, else in the default graph and in all named ones."""

    def __init__(self, store: Queryable, graph: str | None) -> None:
        self.store = store
        self._graph = graph

    def around(self, pattern: str) -> str:
        """Return the pattern, wrapped so that it is matched within any one of those graphs."""
        if self._graph:
            return f"GRAPH <{self._graph}> {{ {pattern} }}"
        if not self.store.hides_named_graphs():
            return f"{{ {pattern} }}"
        return f"{{ {{ {pattern} }} UNION {{ GRAPH ?graph{next(_NUMBERS)} {{ {pattern} }} }} }}"

    def apart(self, variables: str, pattern: str) -> str:
        """Return a pattern that is matched once and then joined, where the graphs are searched one by one.

        Jena would otherwise look into every graph for each row of what stands before it.
        """
        if self._graph or not self.store.hides_named_graphs():
            return pattern
        return f"{{ SELECT {variables} {{ {pattern} }} GROUP BY {variables} }}"

    def select(self, columns: str, pattern: str, modifiers: str = "") -> Solutions:
        query = Query(f"SELECT {columns} WHERE {{ {pattern} }} {modifiers}").declaring(PREFIXES)
        return self.store.run_own(query, bool(self._graph))

    def counts(self, patterns: Sequence[str], most: int) -> list[int]:
        """Count each pattern's matches of ?s, but not past `most`, which also stands for no answer."""
        return [count for some in chunked(patterns, _COUNTS_PER_QUERY) for count in self._counts(some, most)]

    def _counts(self, patterns: Sequence[str], most: int) -> list[int]:
        names = [f"?count{index}" for index in range(len(patterns))]
        parts = (
            f"{{ SELECT (COUNT(*) AS {name}) {{ {{ SELECT ?s {{ {pattern} }} LIMIT {most} }} }} }}"
            for name, pattern in zip(names, patterns, strict=True)
        )
        row = next(self.select(" ".join(names), " ".join(parts)).rows, None)
        texts = map(term_text, row or [None] * len(patterns))
        return [min(int(text), most) if text.isdecimal() else most for text in texts]


@dataclass
class StagedDump:
    """A dump, wholly converted to N-Triples, in the order in which it must reach a store.

    The opening claims the graph, so that a half-loaded one is known for ours. The closing marks it complete.
    """

    opening: bytes
    links: IO[bytes]
    closing: bytes
    triples: int

    def link_lines(self) -> Iterator[list[bytes]]:
        return lines_of(self.links)

    def lines(self) -> Iterator[list[bytes]]:
        yield self.opening.splitlines(keepends=True)
        yield from self.link_lines()
        yield self.closing.splitlines(keepends=True)

    def dotted_iri(self) -> str | None:
        """Return a link's IRI with /./ or /../ in its path, which the parser of an update may resolve."""
        for text in map(b"".join, self.link_lines()):
            if b"/." in text and (found := _DOTTED_IRI.search(text)):
                return found[1].decode()
        return None

    @property
    def size(self) -> int:
        return len(self.opening) + self.links.seek(0, 2) + len(self.closing)

    def __iter__(self) -> Iterator[bytes]:
        """Yield the bytes from the start each time, as a Digest challenge or a redirect needs them."""
        return map(b"".join, self.lines())


class Loadable(Protocol):
    """A store that takes a dump."""

    def replace(self, graph: str, staged: StagedDump, is_worth_keeping: bool) -> str:
        """Make the graph hold the dump and nothing else. Returns a remark for the summary."""

    def add(self, graph: str, lines: list[bytes]) -> None:
        """Add a few N-Triples to a graph, in one step."""

    def rewrite(self, graph: str, old: list[bytes], new: list[bytes], last_to_go: list[bytes]) -> None:
        """Change a small graph. Where that takes several steps, what stays is there throughout, as are `last_to_go`."""

    def drop(self, graph: str) -> None: ...


def union(patterns: Iterable[str]) -> str:
    return "{ " + " UNION ".join(f"{{ {pattern} }}" for pattern in patterns) + " }"


def lines_of(file: IO[bytes]) -> Iterator[list[bytes]]:
    file.seek(0)
    while lines := file.readlines(1 << 18):
        yield lines


def data_block(verb: str, graph: str, lines: list[bytes]) -> str:
    """Return an INSERT DATA or DELETE DATA for some N-Triples."""
    # Some parsers resolve \\u before they look for strings, and would take an escaped backslash and a "u" for one.
    triples = re.sub(r"\\\\([uU]?)", _keep_backslash, b"".join(lines).decode())
    return f"{verb} DATA {{ GRAPH <{graph}> {{\n{triples}}} }}"


def _keep_backslash(match: re.Match[str]) -> str:
    return "\\\\" + (f"\\u{ord(match[1]):04X}" if match[1] else "")
