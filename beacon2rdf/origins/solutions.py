"""The answer to a query, a block of columns at a time. Rows of terms are made only for whoever asks for them."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from ..bulk.spool import Spool
from ..model.chunks import chunked
from ..model.vocabulary import term
from .terms import BLANK, Statement, Term, term_text

URI, BNODE, UNBOUND = "uri", "bnode", ""
"""Kinds of terms. That of a literal is "@" and its language, or "^" and any datatype."""

_ROWS_PER_BLOCK = 2048
_STRING = term("xsd:string")

Solution = tuple[Term | None, ...]


class TermColumn(NamedTuple):
    """One variable's terms in some rows: the text of each, as `term_text` gives it, and its kind."""

    texts: list[str]
    kinds: list[str]

    @classmethod
    def of(cls, terms: Sequence[Term | None]) -> "TermColumn":
        kinds = [kind_of(node.kind, node.language, node.datatype) if node else UNBOUND for node in terms]
        return cls(list(map(term_text, terms)), kinds)

    def terms(self) -> Iterator[Term | None]:
        return map(_term, self.texts, self.kinds)


class SolutionBlock(NamedTuple):
    """Some rows. A variable that is bound in none of them may have no column."""

    size: int
    columns: dict[str, TermColumn]

    def column(self, name: str) -> TermColumn:
        return self.columns.get(name) or TermColumn([""] * self.size, [UNBOUND] * self.size)

    def rows(self, names: Sequence[str]) -> Iterator[Solution]:
        return zip(*(self.column(name).terms() for name in names), strict=True) if names else iter([()] * self.size)

    def without_first(self, count: int) -> "SolutionBlock":
        columns = {name: TermColumn(texts[count:], kinds[count:]) for name, (texts, kinds) in self.columns.items()}
        return SolutionBlock(self.size - count, columns)


class Solutions:
    """The answer to a SELECT query; that to a CONSTRUCT query has three columns."""

    def __init__(self, names: list[str], blocks: Iterable[SolutionBlock]) -> None:
        self.names = names
        self.blocks = blocks

    @staticmethod
    def of_rows(names: list[str], rows: Iterable[Solution]) -> "Solutions":
        def block(some: list[Solution]) -> SolutionBlock:
            return SolutionBlock(len(some), dict(zip(names, map(TermColumn.of, zip(*some, strict=True)), strict=True)))

        return Solutions(names, map(block, chunked(rows, _ROWS_PER_BLOCK)))

    @property
    def rows(self) -> Iterator[Solution]:
        return chain.from_iterable(block.rows(self.names) for block in self.blocks)

    def statements(self, predicate: str = "") -> Iterator[Statement]:
        """Yield the rows as triples. With a `predicate`, the columns are only those of the subject and the object."""
        for block in self.blocks:
            subjects, *middle, objects = map(block.column, self.names)
            predicates = middle[0].texts if middle else [predicate] * block.size
            yield from zip(subjects.texts, predicates, objects.texts, map(language_of, objects.kinds), strict=True)


class SpooledSolutions(Solutions):
    """An answer that has been read to its end. Its rows can be read any number of times."""

    def __init__(self, names: list[str], blocks: Iterable[SolutionBlock] = ()) -> None:
        self._spool = Spool[SolutionBlock]()
        super().__init__(names, self._spool)
        self.size = 0
        self.extend(blocks)

    def extend(self, blocks: Iterable[SolutionBlock]) -> None:
        for block in blocks:
            if block.size:
                self._spool.append(block)
                self.size += block.size


@lru_cache(1024)
def kind_of(kind: str, language: str, datatype: str) -> str:
    """Return the kind of a term that has this type in SPARQL's results. A quoted triple counts as a blank node."""
    if kind not in ("literal", "typed-literal"):
        return URI if kind == "uri" else BNODE
    return f"@{language}" if language else "^" if datatype == _STRING else f"^{datatype}"


@lru_cache(1024)
def language_of(kind: str) -> str | None:
    """Return the language as a `Statement` has it."""
    return kind[1:].lower() if kind.startswith("@") else "" if kind.startswith("^") else None


def _term(text: str, kind: str) -> Term | None:
    if kind == UNBOUND:
        return None
    if kind in (URI, BNODE):
        return Term(text, "uri") if kind == URI else Term(text.removeprefix(BLANK), "bnode")
    return Term(text, "literal", language=kind[1:]) if kind[0] == "@" else Term(text, "literal", datatype=kind[1:])
