"""A CONSTRUCT query, sent as SELECT and filled in here, because Virtuoso caps a CONSTRUCT result without a word."""

from collections.abc import Callable, Iterator, Mapping
from hashlib import blake2b

import pyoxigraph

from ..origins.solutions import Solution, Solutions
from ..origins.terms import Term
from .interfaces import ResultForm
from .query_text import Query, invalid_sparql

_VARIABLE = "urn:x-variable:"


def construct(
    query: Query, select: Callable[[Query, ResultForm], Solutions], namespace: Callable[[str], str | None]
) -> Iterator[Solution]:
    template, variables, selection = query.split_construct()
    declared = {prefix: iri for prefix in template.undeclared_prefixes if (iri := namespace(prefix))}
    patterns = _patterns(template, variables, declared)
    blanks = {node for pattern in patterns for node in pattern if node and node.kind == "bnode"}
    answer = select(selection, ResultForm.BAG if blanks else ResultForm.SET)
    keys = [Term(_VARIABLE + name, "uri") for name in answer.names]
    unbound: dict[Term | None, Term | None] = dict.fromkeys(Term(_VARIABLE + name, "uri") for name in variables)
    for row in answer.rows:
        values = unbound.copy()
        values.update(zip(keys, row, strict=True))
        values.update((blank, Term.of(pyoxigraph.BlankNode())) for blank in blanks)
        for pattern in patterns:
            subject, predicate, value = (values.get(node, node) for node in pattern)
            if _is_legal_triple(subject, predicate, value):
                yield subject, predicate, value


def _is_legal_triple(subject: Term | None, predicate: Term | None, value: Term | None) -> bool:
    """Whether CONSTRUCT keeps the triple (SPARQL 1.1, 16.2)."""
    if not (subject and predicate and value):
        return False
    return subject.kind != "literal" and predicate.kind == "uri"


def each_once(triples: Iterator[Solution]) -> Iterator[Solution]:
    seen: set[bytes] = set()
    for triple in triples:
        if (digest := blake2b(ascii(triple).encode(), digest_size=16).digest()) not in seen:
            seen.add(digest)
            yield triple


def _patterns(template: Query, variables: list[str], prefixes: Mapping[str, str]) -> list[Solution]:
    """Return the template's triples. pyoxigraph parses it for us, by filling each variable with an IRI of its own."""
    stand_ins = " ".join(f"VALUES ?{name} {{ <{_VARIABLE}{name}> }}" for name in variables)
    try:
        filled = pyoxigraph.Store().query(f"{template.declaring(prefixes).text} WHERE {{ {stand_ins} }}")
    except (SyntaxError, ValueError) as error:
        raise invalid_sparql("the CONSTRUCT template", error) from None
    assert isinstance(filled, pyoxigraph.QueryTriples)
    return sorted((tuple(map(Term.of, triple)) for triple in filled), key=str)
