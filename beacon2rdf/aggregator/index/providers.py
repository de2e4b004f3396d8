"""The harvested sources, as visitors see them."""

import json
import re
import sqlite3
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from ...fields.agents import Agent
from ...model.catalogue import CatalogueSettings, Listing
from ...model.dump import DumpMetadata
from ...model.links import COUNT, Link
from ...model.meta import Meta, is_template, relation_of
from ...uris.encoding import host
from .schema import json_to_metadata


@dataclass(frozen=True, eq=False)
class Provider:
    """A harvested source, as visitors see it."""

    name: str
    status: str
    problem: str
    checked: float | None
    changed: float | None
    links: int
    same_as: bool
    """Whether its links join identifiers, and so are not shown."""
    patterns: list[str]
    generic_labels: list[str]
    """Labels that are no names, since many identifiers have them."""
    metadata: DumpMetadata | None
    """What is known of the dump, or None until a harvest has succeeded."""
    listing: Listing
    qualifier: str = ""
    """What tells it from the other providers of the same name."""

    @cached_property
    def meta(self) -> Meta:
        return self.metadata.meta if self.metadata else Meta()

    @cached_property
    def institution(self) -> str:
        return Agent.parse(self.meta.get("INSTITUTION", "")).name

    @cached_property
    def own_title(self) -> str:
        return self.meta.get("NAME") or self.institution or self.name

    @cached_property
    def title(self) -> str:
        return f"{self.own_title} ({self.qualifier})" if self.qualifier else self.own_title

    @cached_property
    def host(self) -> str:
        """The host that its links lead to."""
        sample = self.metadata.sample if self.metadata else []
        return host(sample[0].target).removeprefix("www.") if sample else ""

    @cached_property
    def relation(self) -> str:
        return relation_of(self.meta)

    @cached_property
    def _has_template(self) -> bool:
        return is_template(self.meta.get("MESSAGE", ""))

    def label(self, link: Link) -> str:
        # Under ANNOTATION a count arrives as the label.
        is_label = link.label and not link.label.isdecimal() and link.label != self.own_title
        return link.label if link.label and is_label else self.title

    def hits(self, link: Link) -> int | None:
        if link.hits is None and link.label and re.fullmatch(COUNT, link.label):
            return int(link.label)
        return link.hits

    def says_hits(self, link: Link) -> bool:
        """Whether MESSAGE has put the number into the label already."""
        return self._has_template and str(link.hits) in self.label(link).split()

    def full_label(self, link: Link) -> str:
        """Return the label with the provider's title and the hits, for a box that names no provider."""
        label, hits = self.label(link), self.hits(link)
        text = label if self.title in label else f"{self.title}: {label}"
        return text if hits is None or self.says_hits(link) else f"{text} ({hits})"


LinksByProvider = dict[Provider, list[Link]]


class SourceFilter(NamedTuple):
    """The sources that a site wants, by short name. A name that is not there, or no longer, is no error."""

    only: frozenset[str] = frozenset()
    excluded: frozenset[str] = frozenset()

    @classmethod
    def of(cls, only: str | Iterable[str], excluded: str | Iterable[str]) -> "SourceFilter":
        """Make a filter of names, of which each text may have several, with commas between them."""
        texts = (names if isinstance(names, str) else ",".join(names) for names in (only, excluded))
        return cls(*(frozenset(text.replace(",", " ").split()) for text in texts))

    def takes(self, provider: Provider) -> bool:
        return provider.name not in self.excluded and (not self.only or provider.name in self.only)


ALL_SOURCES = SourceFilter()


def read_providers(db: sqlite3.Connection) -> dict[int, Provider]:
    """Return the providers by their numbers, in the order of the list. Formats 1 and 2 know only that of the names."""
    cursor = db.execute("SELECT * FROM sources")
    names = [column[0] for column in cursor.description]
    rows = [dict(zip(names, row, strict=True)) for row in cursor]
    rows.sort(key=lambda row: (row.get("place", 0), row["name"]))
    providers = {row["id"]: _provider(row) for row in rows}
    namesakes = defaultdict(list)
    for provider in providers.values():
        namesakes[provider.own_title.casefold()].append(provider)
    return {
        source: replace(provider, qualifier=_qualifier(provider, namesakes[provider.own_title.casefold()]))
        for source, provider in providers.items()
    }


def read_catalogue_settings(db: sqlite3.Connection) -> CatalogueSettings:
    has_table = db.execute("SELECT 1 FROM sqlite_master WHERE name = 'catalogue'").fetchone()
    return CatalogueSettings(
        **json.loads(db.execute("SELECT settings FROM catalogue").fetchone()[0]) if has_table else {}
    )


def _qualifier(provider: Provider, namesakes: list[Provider]) -> str:
    """Return the provider's institution, else its host, else its short name: the first that no namesake shares."""
    others = [other for other in namesakes if other is not provider]
    if not others:
        return ""
    taken = {"", provider.own_title, *(text for other in others for text in (other.institution, other.host))}
    return next((text for text in (provider.institution, provider.host) if text not in taken), provider.name)


def _provider(row: dict[str, Any]) -> Provider:
    """Make a provider of a row of any format. The older ones lack some columns."""
    return Provider(
        name=row["name"],
        status=row["status"],
        problem=row["problem"],
        checked=row["checked"],
        changed=row["changed"],
        links=row["links"],
        same_as=bool(row.get("same_as")),
        patterns=json.loads(row["patterns"]),
        generic_labels=json.loads(row.get("stock_labels", "[]")),
        metadata=json_to_metadata(row["profile"]) if row["profile"] else None,
        listing=Listing(**json.loads(row.get("listing", "{}"))),
    )
