"""Graphs that a load has claimed and never closed. Their links are only some of a dump's."""

from collections.abc import Sequence

from ..model.errors import HttpError
from ..origins.request import Request
from ..origins.terms import term_text
from .interfaces import Queryable, Scope
from .query_text import Query
from .refusals import NO_NAMED_GRAPHS, is_refusal

_TRIPLES_OF_CLAIM = 2
_CLAIMED = "?dump a hydra:Collection ; void:subjectsTarget ?set OPTIONAL { ?dump hydra:totalItems ?links }"


def check_loads_finished(store: Queryable, request: Request, relations: Sequence[str], query: Query | None) -> None:
    """Refuse an unfinished graph that the extraction may read. Without `relations`, any of its links may be wanted."""
    for graph in _unfinished_graphs(store, request.graph):
        if query and not request.graph and _names_only_other_graphs(query, graph):
            continue
        if relations and _has_only_other_links(Scope(store, graph), relations):
            continue
        cause = f"the graph {graph} was left unfinished by a load, or is being loaded"
        if not request.force:
            cure = "load it again, choose another with --graph, or take what it has with --force"
            raise request.findings.refusal("maybe-incomplete", f"{cause}; {cure}")
        request.findings.add("maybe-incomplete", cause)


def _names_only_other_graphs(query: Query, graph: str) -> bool:
    return query.names_graphs and f"<{graph}>" not in query.text


def _unfinished_graphs(store: Queryable, graph: str | None) -> list[str]:
    scope = Scope(store, graph)
    pattern = scope.around(_CLAIMED) if graph else f"GRAPH ?unfinished {{ {_CLAIMED} }}"
    try:
        answer = scope.select("?dump" if graph else "?unfinished", f"{pattern} FILTER (!BOUND(?links))", "LIMIT 40")
    except HttpError as error:
        # A server that knows no named graphs has not been loaded by us.
        if is_refusal(error, NO_NAMED_GRAPHS):
            return []
        raise
    found = [graph or term_text(row[0]) for row in answer.rows]
    return sorted(set(found)) if answer.names in (["dump"], ["unfinished"]) else []


def _has_only_other_links(scope: Scope, relations: Sequence[str]) -> bool:
    def count(pattern: str) -> int:
        return len(list(scope.select("*", scope.around(pattern), f"LIMIT {_TRIPLES_OF_CLAIM + 1}").rows))

    return count("?s ?p ?o") > _TRIPLES_OF_CLAIM and not any(count(f"?s <{iri}> ?o") for iri in relations)
