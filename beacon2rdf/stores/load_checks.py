"""Looking at a graph before it is replaced, and counting it afterwards."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from ..model.dump import has_lost_half
from ..model.errors import AccessError
from ..model.text import quoted
from ..origins.solutions import Solutions
from ..origins.terms import term_text
from ..uris.authorities import authority_around
from ..uris.encoding import is_valid
from .interfaces import Queryable, Scope, StagedDump

_LINKS_COMPARED = 200
_TWINS_TRIED = 5


class DumpIdentity(NamedTuple):
    """What tells one dump from another."""

    iri: str
    links: int | None
    """The number of links, or None while the dump is half-loaded."""
    title: str
    message: str
    sources: str
    targets: str


class Twins:
    """Finds the graph of a dump whose IRI has changed, as it does when a provider edits NAME or FEED."""

    def __init__(self, store: Queryable) -> None:
        self._store = store
        pattern = """
            GRAPH ?g {
                ?dump a hydra:Collection ; hydra:totalItems ?links ;
                    void:subjectsTarget ?from ; void:objectsTarget ?to .
                OPTIONAL { ?from void:uriSpace ?sources } OPTIONAL { ?to void:uriSpace ?targets }
                OPTIONAL { ?catalogue dcat:dataset ?dump }
            } FILTER (!BOUND(?catalogue))
        """
        rows = Scope(store, None).select("?g ?dump ?links ?sources ?targets", pattern).rows
        self._dumps = {
            graph: DumpIdentity(iri, int(links), "", "", sources, targets)
            for graph, iri, links, sources, targets in (map(term_text, row) for row in rows)
            if links.isdecimal() and is_valid(graph) and is_valid(iri)
        }

    def of(self, graph: str, new: DumpIdentity, staged: StagedDump) -> str | None:
        if graph in self._dumps:
            return None
        alike = [(other, old) for other, old in self._dumps.items() if _are_alike(old, new)]
        self._dumps[graph] = new
        alike.sort(key=lambda pair: abs((pair[1].links or 0) - (new.links or 0)))
        for other, old in alike[:_TWINS_TRIED]:
            if not is_empty(self._store, other) and _share_of_links(self._store, other, old, staged) > 1 / 2:
                return other
        return None


def _are_alike(old: DumpIdentity, new: DumpIdentity) -> bool:
    smaller, larger = sorted([old.links or 0, new.links or 0])
    spaces = [(_plain_space(dump.sources), _plain_space(dump.targets)) for dump in (old, new)]
    return spaces[0] == spaces[1] and smaller > 0 and not has_lost_half(larger, smaller)


def check_replaceable(store: Queryable, graph: str, new: DumpIdentity, staged: StagedDump, force: bool) -> bool:
    """Refuse to replace what should probably stay. Returns whether the graph holds anything worth keeping."""
    if is_empty(store, graph):
        return False
    held = _dumps_in(store, graph)
    if len(held) == 1 and held[0].links is None:
        return False
    if not force and (objection := _objection(store, graph, held, new, staged)):
        raise AccessError(f"the graph {graph} {objection}; choose another with --graph, or replace it with --force")
    return True


def is_empty(store: Queryable, graph: str) -> bool:
    return not list(_select(store, graph, "?s", "?s ?p ?o", "LIMIT 1").rows)


def check_count(store: Queryable, graph: str, expected: int) -> None:
    rows = list(_select(store, graph, "(COUNT(*) AS ?n)", "?s ?p ?o").rows)
    count = term_text(rows[0][0]) if rows else "0"
    if count != str(expected):
        message = (
            f"the graph {graph} holds {count} triples after loading, not {expected}; check the URLs and load again"
        )
        raise AccessError(message)


def triples_in_each(store: Queryable, graphs: Sequence[str]) -> dict[str, str]:
    """Count the triples of many graphs in one query. An empty graph is left out."""
    pattern = f"VALUES ?g {{ {' '.join(f'<{graph}>' for graph in graphs)} }} GRAPH ?g {{ ?s ?p ?o }}"
    rows = Scope(store, None).select("?g (COUNT(*) AS ?n)", pattern, "GROUP BY ?g").rows if graphs else ()
    return {term_text(graph): term_text(count) for graph, count in rows}


def check_iris_kept(store: Queryable, graph: str, staged: StagedDump) -> None:
    """Refuse a graph in which the server has resolved /../. It would resolve an IRI in our query too."""
    if iri := staged.dotted_iri():
        pattern = f'?s ?p ?o FILTER (STR(?s) = "{iri}" || STR(?o) = "{iri}")'
        if not list(_select(store, graph, "?s", pattern, "LIMIT 1").rows):
            cause = f"the server has changed IRIs such as {iri}, so the graph {graph} is now incomplete"
            raise AccessError(f"{cause}; --graph-store takes such a dump as it is")


def _objection(
    store: Queryable, graph: str, held: list[DumpIdentity], new: DumpIdentity, staged: StagedDump
) -> str | None:
    """Return the reason why the graph should stay, if there is one."""
    if len(held) != 1:
        return "holds data that beacon2rdf did not load"
    old = held[0]
    # Names and messages get edited, so a change in them counts only if the links have changed too.
    is_renamed = (old.iri, old.title, old.message) != (new.iri, new.title, new.message)
    has_moved = _has_moved(old.sources, new.sources) or _has_moved(old.targets, new.targets)
    if has_moved or (is_renamed and _share_of_links(store, graph, old, staged) < 1 / 4):
        return f"holds a different dump, {quoted(old.title)} (providers copy FEED lines between files)"
    if has_lost_half(old.links or 0, new.links or 0):
        return f"holds {old.links:,} links, more than twice the {new.links:,} of this dump"
    return None


def _has_moved(old_space: str, new_space: str) -> bool:
    """Whether the URIs live elsewhere. A move to https, or to an authority's own form, is no move."""
    return bool(old_space and new_space) and _plain_space(old_space) != _plain_space(new_space)


def _plain_space(space: str) -> str:
    authority = authority_around(space, "")
    return re.sub(r"^https?://(?:www\.)?", "", authority.before if authority else space)


def _dumps_in(store: Queryable, graph: str) -> list[DumpIdentity]:
    pattern = """
        ?dump void:subjectsTarget ?sourceset ; a hydra:Collection .
        OPTIONAL { ?dump hydra:totalItems ?links }
        OPTIONAL { ?dump dcterms:title ?title }
        OPTIONAL { ?dump schema:additionalProperty ?field . ?field schema:name "MESSAGE" ; schema:value ?message }
        OPTIONAL { ?sourceset void:uriSpace ?sources }
        OPTIONAL { ?dump void:objectsTarget ?targetset . ?targetset void:uriSpace ?targets }
    """
    dumps = {}
    for row in _select(store, graph, "?dump ?links ?title ?message ?sources ?targets", pattern, "LIMIT 20").rows:
        iri, links, *texts = map(term_text, row)
        if row[0] and row[0].kind == "uri":
            dumps[iri] = DumpIdentity(iri, int(links) if links.isdecimal() else None, *texts)
    return list(dumps.values())


def _share_of_links(store: Queryable, graph: str, old: DumpIdentity, staged: StagedDump) -> float:
    """Return how much of a sample of the old links is in the new dump. Nothing is lost of a graph without links."""
    pattern = f"<{old.iri}> void:linkPredicate ?p . ?s ?p ?o"
    rows = _select(store, graph, "?s ?p ?o", pattern, f"LIMIT {_LINKS_COMPARED}").rows
    sample = {"<{}> <{}> <{}> .\n".format(*map(term_text, row)).encode() for row in rows}
    shared = sum(len(sample.intersection(lines)) for lines in staged.link_lines())
    return shared / len(sample) if sample else 1


def _select(store: Queryable, graph: str, columns: str, pattern: str, modifiers: str = "") -> Solutions:
    scope = Scope(store, graph)
    return scope.select(columns, scope.around(pattern), modifiers)
