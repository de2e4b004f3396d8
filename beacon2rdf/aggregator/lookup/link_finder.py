"""The sources of one state of the index, and the queries that find a URI's links among them."""

import sqlite3
from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from ...model.links import Link, link_of
from ...model.redirects import WHOLE_URIS
from ...model.text import common_start
from ...origins.redirects.collector import identifier_spelt_in
from ...uris.authorities import GND, authorities_at
from ...uris.pattern import WHOLE_URI
from ..index.clusters import cluster_of
from ..index.merges import predecessors, stored_digest, successor
from ..index.providers import ALL_SOURCES, LinksByProvider, Provider, SourceFilter, read_providers
from ..index.usual_names import dates_of, has_other_labels, usual_name
from .identifier_uris import IdentifierUris, Meaning, as_meant

_Row = tuple[int, str, str, str, str, str, str]
_LINKS_QUERY = """SELECT source, uri, relation, target, label, hits, description FROM links
    WHERE source IN ({}) AND uri = ? ORDER BY source, position"""

_PAST_ALL_TEXT = "\x7f"


class Found(NamedTuple):
    """One thing that an identifier stands for, and its links."""

    uris: list[str]
    """The thing's own URI, and then those that are joined to it."""
    all_links: LinksByProvider
    is_past_cap: bool = False
    merged_from: str | None = None
    """The URI that was asked for, if its authority has merged it into this one."""
    naming: LinksByProvider = {}  # noqa: RUF012
    """The links of the sources of names, which are not shown."""
    without_vote: Collection[Provider] = ()
    """The providers whose labels are no names."""

    def chosen(self, sources: SourceFilter) -> "Found":
        if sources == ALL_SOURCES:
            return self
        wanted = {provider: links for provider, links in self.all_links.items() if sources.takes(provider)}
        return self._replace(all_links=wanted)

    @property
    def links(self) -> LinksByProvider:
        """The links to show. A target that several providers give stands with the first."""
        shown: LinksByProvider = {}
        seen: set[str] = set()
        for provider, links in self.all_links.items():
            if new := [link for link in links if link.target not in seen]:
                shown[provider] = new
                seen.update([link.target for link in new])
        return shown

    @property
    def name(self) -> str:
        return usual_name(self.all_links, self.naming, self.without_vote)

    def dates_for(self, name: str) -> str:
        return dates_of(name, {**self.naming, **self.all_links}, self.without_vote)


NOTHING = Found([], {})


class LinkFinder:
    """Knows which sources may have a URI."""

    def __init__(self, db: sqlite3.Connection) -> None:
        self.providers = read_providers(db)
        self._same_as_sources = [source for source, provider in self.providers.items() if provider.same_as]
        self._naming = [provider for provider in self.providers.values() if provider.gives_names]
        self._places = {source: place for place, source in enumerate(self.providers)}
        self._has_redirects = stored_digest(db) is not None
        self._sizes: Counter[str] | None = None
        self._judged: set[int] = set()
        self._without_vote: set[Provider] = set()
        self.edges: list[str] = []
        """The first and the last URI of each source. All between them start as both do."""
        sources_by_start: dict[str, list[str]] = {}
        for source in self.providers:
            if edges := _first_and_last_uri(db, source):
                self.edges += edges
                shared = common_start(edges)
                sources_by_start.setdefault(shared[: shared.rfind("/") + 1], []).append(str(source))
        patterns = [pattern for provider in self.providers.values() for pattern in provider.patterns]
        if is_old := db.execute("PRAGMA user_version").fetchone()[0] < 4:
            patterns += [row.pattern for uri in self.edges for row in authorities_at(uri) if row.is_advisory]
        self.identifier_uris = IdentifierUris(patterns, has_old_spellings=is_old)
        self._queries = {start: _LINKS_QUERY.format(",".join(sources)) for start, sources in sources_by_start.items()}
        self._start_lengths = sorted(set(map(len, sources_by_start)))

    def sizes(self, db: sqlite3.Connection) -> Counter[str]:
        """Return the number of links under each pattern."""
        if self._sizes is None:
            self._sizes = Counter()
            for source, provider in self.providers.items():
                if provider.metadata and provider.shows_links:
                    self._sizes.update(_sizes_of(db, source, provider))
        return self._sizes

    def find_all(self, db: sqlite3.Connection, identifier: str, most: int | None = None) -> list[Found]:
        """Return the things that a full URI or a bare identifier may stand for, the likeliest first."""
        found: list[Found] = []
        for meaning in filter(None, self.identifier_uris.meanings(identifier, lambda key: self.sizes(db)[key])):
            is_new = not any(meaning[0] in known.uris for known in found)
            if is_new and (thing := self._find(db, meaning)):
                found.append(thing)
            if len(found) == most:
                break
        # A GND number that no dump has must not be answered with a stranger who has the same digits elsewhere.
        may_be_stranger = found and not found[0].uris[0].startswith(GND.before)
        gnd_uri = may_be_stranger and self.identifier_uris.as_gnd_number(identifier)
        if gnd_uri and gnd_uri not in (found[0].uris[0], found[0].merged_from):
            found.insert(0, Found([gnd_uri], {}))
        if not found and not identifier.isalnum() and (tidied := as_meant(identifier)) != identifier:
            return self.find_all(db, tidied, most)
        return found[:most]

    def find_stored(self, db: sqlite3.Connection, uri: str) -> Found | None:
        """Return the thing that a URI out of the index stands for. It is in its canonical form already."""
        return self._find(db, self.identifier_uris.with_mirrors([uri]))

    def _find(self, db: sqlite3.Connection, asked: Meaning) -> Found | None:
        """Return the links of these URIs and of all that they are joined to, or None if the index knows nothing."""
        meaning, merged_from = self._with_merges(db, asked) if self._has_redirects else (asked, None)
        cluster = cluster_of(db, self._same_as_sources, meaning)
        is_past_cap = cluster is None
        joined = cluster[len(meaning) :] if cluster else []
        uris = [*meaning, *self.identifier_uris.with_mirrors(joined)] if joined else meaning
        rows = [row for uri in uris for query in self._queries_for(uri) for row in db.execute(query, [uri])]
        if not (rows or joined or is_past_cap or merged_from):
            return None
        for source in {row[0] for row in rows} - self._judged:
            self._judged.add(source)
            if not self.providers[source].gives_names and has_other_labels(db, source, self.providers[source]):
                self._without_vote.add(self.providers[source])
        links = self._by_provider(rows)
        naming = {provider: links.pop(provider) for provider in self._naming if provider in links}
        return Found([meaning[0], *joined], links, is_past_cap, merged_from, naming, self._without_vote)

    def _with_merges(self, db: sqlite3.Connection, meaning: Meaning) -> tuple[Meaning, str | None]:
        """Return the URIs of the present identifier and of its old ones, and the URI asked for if that is an old one.

        Links stand under an old identifier where a source has failed since the redirects came.
        """
        if not (spelt := identifier_spelt_in(meaning[0])):
            return meaning, None
        authority, identifier = spelt

        def uris(own: str) -> Meaning:
            return [own] if authority == WHOLE_URIS else self.identifier_uris.of_authority(f"{authority}:{own}") or []

        new = successor(db, authority, identifier)
        old_uris = [uri for old in predecessors(db, authority, new or identifier) for uri in uris(old)]
        return ([*uris(new), *old_uris], meaning[0]) if new else ([*meaning, *old_uris], None)

    def _queries_for(self, uri: str) -> list[str]:
        """Return the queries of the sources whose URIs start as this one does."""
        return [query for length in self._start_lengths if (query := self._queries.get(uri[:length]))]

    def _by_provider(self, rows: list[_Row]) -> LinksByProvider:
        found: dict[int, dict[tuple[str, ...], Link]] = {}
        for source, uri, relation, *rest in rows:
            link = link_of(uri, relation or self.providers[source].relation, *rest)
            # A provider that lists a page under both an old and a new number has it once.
            found.setdefault(source, {}).setdefault((relation, *rest), link)
        in_order = sorted(found, key=self._places.__getitem__)
        return {self.providers[source]: list(found[source].values()) for source in in_order}


def _first_and_last_uri(db: sqlite3.Connection, source: int) -> list[str]:
    query = "SELECT uri FROM links WHERE source = ? ORDER BY uri {} LIMIT 1"
    return [uri for order in ("ASC", "DESC") for (uri,) in db.execute(query.format(order), [source])]


def _sizes_of(db: sqlite3.Connection, source: int, provider: Provider) -> dict[str, int]:
    """Return a source's links by pattern: all under its PREFIX, or else counted for each authority that it has."""
    prefix, *authorities = provider.patterns
    sizes = {} if prefix == str(WHOLE_URI) else {prefix: provider.links}
    query = "SELECT count(*) FROM links WHERE source = ? AND uri >= ? AND uri < ?"
    for pattern in authorities:
        start = pattern.partition("{")[0]
        (sizes[pattern],) = db.execute(query, [source, start, start + _PAST_ALL_TEXT]).fetchone()
    return sizes
