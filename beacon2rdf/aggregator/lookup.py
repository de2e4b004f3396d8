"""Reading from the link index."""

import heapq
import json
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from pathlib import Path

from ..fields.agents import Agent
from ..model.dump import DumpMetadata
from ..model.links import Link, link_of
from ..model.meta import Meta, relation_of
from ..model.text import normalize
from ..uris.builder import UriBuilder
from ..uris.encoding import is_http, looks_like_uri
from ..uris.pattern import WHOLE_URI, Pattern
from .schema import connect, explained, json_to_metadata

_MAPPED_BYTES = 1 << 36


@dataclass(frozen=True, eq=False)
class Provider:
    """A harvested source, as visitors see it."""

    name: str
    status: str
    problem: str
    checked: float | None
    changed: float | None
    links: int
    patterns: list[str]
    metadata: DumpMetadata | None
    """None until a harvest has succeeded."""

    @cached_property
    def meta(self) -> Meta:
        return self.metadata.meta if self.metadata else Meta()

    @cached_property
    def institution(self) -> str:
        return Agent.parse(self.meta.get("INSTITUTION", "")).name

    @cached_property
    def title(self) -> str:
        return self.meta.get("NAME") or self.institution or self.name

    @cached_property
    def relation(self) -> str:
        return relation_of(self.meta)

    def label(self, link: Link) -> str:
        # Under ANNOTATION a count arrives as the label.
        return link.label if link.label and not link.label.isdecimal() else self.title


LinksByProvider = dict[Provider, list[Link]]


class LinkIndex:
    """A link index, open for look-ups."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._db = connect(path, writable=False)
        self._db.execute(f"PRAGMA mmap_size = {_MAPPED_BYTES}")
        self._version = None
        self._providers: dict[int, Provider] = {}
        self._probes: list[tuple[UriBuilder, str]] = []

    def close(self) -> None:
        self._db.close()

    def providers(self) -> list[Provider]:
        with explained(self._path):
            self._refresh()
        return list(self._providers.values())

    def find(self, identifier: str) -> LinksByProvider:
        """The links of a full URI or a bare identifier, by provider."""
        token = normalize(identifier)
        rows: list[tuple[int, str, str, str, str, str, str]] = []
        with explained(self._path), self._db:
            # One snapshot for the providers and their links, whatever a harvest commits meanwhile.
            self._db.execute("BEGIN")
            self._refresh()
            for end, query in self._probes if token else ():
                applies = looks_like_uri(token) if end.pattern.is_whole_uri else not is_http(token)
                if applies and (uri := end.build(token)[0]):
                    rows += self._db.execute(query, [uri])
        found: dict[int, dict[Link, None]] = {}
        for source, uri, relation, target, label, hits, description in rows:
            link = link_of(uri, relation or self._providers[source].relation, target, label, hits, description)
            found.setdefault(source, {})[link] = None
        return {provider: list(found[source]) for source, provider in self._providers.items() if source in found}

    def shared_pattern(self) -> Pattern:
        """The pattern that every source URI fits, if there is one."""
        with explained(self._path):
            self._refresh()
            edge = "SELECT uri FROM links WHERE source = ? ORDER BY uri {} LIMIT 1"
            queries = [(edge.format(way), [source]) for source in self._providers for way in ("ASC", "DESC")]
            edges = [uri for query in queries for (uri,) in self._db.execute(*query)]
        for end, _ in self._probes:
            before, *rest = end.pattern.texts
            if before and rest == [""] and all(uri.startswith(before) for uri in edges):
                return end.pattern
        return WHOLE_URI

    def identifiers(self) -> Iterator[tuple[str, int]]:
        """Every source URI in order, with its number of links. Has a connection of its own, for use in a thread."""
        with closing(connect(self._path, writable=False)) as db, explained(self._path):
            db.execute("BEGIN")
            sources = db.execute("SELECT id FROM sources").fetchall()
            cursors = [db.execute("SELECT uri FROM links WHERE source = ? ORDER BY uri", source) for source in sources]
            for (uri,), group in groupby(heapq.merge(*cursors)):
                yield uri, sum(1 for _ in group)

    def _refresh(self) -> None:
        (version,) = self._db.execute("PRAGMA data_version").fetchone()
        if version == self._version:
            return
        self._version = version
        rows = self._db.execute(
            "SELECT id, name, status, problem, checked, changed, links, patterns, profile FROM sources ORDER BY name"
        )
        self._providers = {
            source: Provider(
                name,
                status,
                problem,
                checked,
                changed,
                links,
                json.loads(patterns),
                metadata and json_to_metadata(metadata),
            )
            for source, name, status, problem, checked, changed, links, patterns, metadata in rows
        }
        whole = str(WHOLE_URI)
        self._probes = []
        for pattern in sorted(
            {whole, *(pattern for provider in self._providers.values() for pattern in provider.patterns)}
        ):
            # A dump of full URIs may hold any other dump's identifiers.
            sources = [
                str(source)
                for source, provider in self._providers.items()
                if pattern == whole or pattern in provider.patterns or whole in provider.patterns
            ]
            query = f"""SELECT source, uri, relation, target, label, hits, description FROM links
                WHERE source IN ({",".join(sources)}) AND uri = ? ORDER BY source, position"""
            self._probes.append((UriBuilder(Pattern.parse(pattern), "PREFIX", canonical=True), query))
