"""Looking at a graph before it is replaced, and counting it afterwards."""

import re
from typing import NamedTuple

from ..model.dump import has_lost_half
from ..model.errors import AccessError
from ..model.text import quoted
from ..origins.solutions import Solutions
from ..origins.terms import term_text
from ..uris.authorities import authority_around
from .interfaces import Queryable, Scope, StagedDump

_LINKS_COMPARED = 200


class DumpIdentity(NamedTuple):
    """What tells one dump from another."""

    iri: str
    links: int | None
    """The number of links, or None while the dump is half-loaded."""
    title: str
    message: str
    sources: str
    targets: str


def check_replaceable(store: Queryable, graph: str, new: DumpIdentity, staged: StagedDump, force: bool) -> bool:
    """Refuse to replace what should probably stay. Returns whether the graph holds anything worth keeping."""
    if not list(_select(store, graph, "?s", "?s ?p ?o", "LIMIT 1").rows):
        return False
    held = _dumps_in(store, graph)
    if len(held) == 1 and held[0].links is None:
        return False
    if not force and (objection := _objection(store, graph, held, new, staged)):
        raise AccessError(f"the graph {graph} {objection}; choose another with --graph, or replace it with --force")
    return True


def check_count(store: Queryable, graph: str, expected: int) -> None:
    rows = list(_select(store, graph, "(COUNT(*) AS ?n)", "?s ?p ?o").rows)
    count = term_text(rows[0][0]) if rows else "0"
    if count != str(expected):
        message = (
            f"the graph {graph} holds {count} triples after loading, not {expected}; check the URLs and load again"
        )
        raise AccessError(message)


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
    if has_moved or (is_renamed and not _shares_links(store, graph, old, staged)):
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


def _shares_links(store: Queryable, graph: str, old: DumpIdentity, staged: StagedDump) -> bool:
    """Whether at least a quarter of a sample of the old links are in the new dump."""
    pattern = f"<{old.iri}> void:linkPredicate ?p . ?s ?p ?o"
    rows = _select(store, graph, "?s ?p ?o", pattern, f"LIMIT {_LINKS_COMPARED}").rows
    sample = {"<{}> <{}> <{}> .\n".format(*map(term_text, row)).encode() for row in rows}
    shared = sum(len(sample.intersection(lines)) for lines in staged.link_lines())
    return 4 * shared >= len(sample)


def _select(store: Queryable, graph: str, columns: str, pattern: str, modifiers: str = "") -> Solutions:
    scope = Scope(store, graph)
    return scope.select(columns, scope.around(pattern), modifiers)
