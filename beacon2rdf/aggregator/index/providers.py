"""The harvested sources, as visitors see them."""

import json
import re
import sqlite3
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from ...fields.agents import Agent
from ...fields.titles import distinct_titles, title_of
from ...model.catalogue import CatalogueSettings, Listing
from ...model.dump import DumpMetadata
from ...model.links import COUNT, Link
from ...model.meta import Meta, is_template, relation_of, without_templates
from .name_labels import NameFinder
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
    title: str
    """What the catalogue calls it, which no other provider is called."""
    url: str
    """Where the dump is fetched from; "" for a local file."""
    gives_names: bool
    """Whether its labels name the identifiers, and its links are not shown."""
    problem_code: str
    findings: int
    first_findings: str
    """As JSON, since only the source's page needs them."""

    @property
    def shows_links(self) -> bool:
        return not (self.same_as or self.gives_names)

    @property
    def date(self) -> str | None:
        """The day on which the dump says that it was made."""
        day = re.match(r"[0-9]{4}(?:-[0-9]{2}){0,2}", self.meta.get("TIMESTAMP", ""))
        return day[0] if day else None

    @property
    def description(self) -> str:
        return without_templates(self.meta).get("DESCRIPTION", "")

    @property
    def is_empty(self) -> bool:
        return self.metadata is not None and not self.links

    @cached_property
    def meta(self) -> Meta:
        return self.metadata.meta if self.metadata else Meta()

    @cached_property
    def institution(self) -> str:
        return Agent.parse(self.meta.get("INSTITUTION", "")).name

    @cached_property
    def own_title(self) -> str:
        return title_of(self.metadata) if self.metadata else self.title

    @cached_property
    def relation(self) -> str:
        return relation_of(self.meta)

    @cached_property
    def name_finder(self) -> NameFinder:
        return NameFinder(self.meta)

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
    dumps = {row["name"]: json_to_metadata(row["profile"]) if row["profile"] else None for row in rows}
    titles = distinct_titles(dumps)
    return {row["id"]: _provider(row, dumps[row["name"]], titles[row["name"]]) for row in rows}


def read_catalogue_settings(db: sqlite3.Connection) -> CatalogueSettings:
    has_table = db.execute("SELECT 1 FROM sqlite_master WHERE name = 'catalogue'").fetchone()
    return CatalogueSettings(
        **json.loads(db.execute("SELECT settings FROM catalogue").fetchone()[0]) if has_table else {}
    )


def _provider(row: dict[str, Any], metadata: DumpMetadata | None, title: str) -> Provider:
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
        metadata=metadata,
        title=title,
        url=row.get("url", ""),
        gives_names=bool(row.get("gives_names")),
        problem_code=row.get("problem_code", ""),
        findings=row["findings"],
        first_findings=row.get("first_findings", "[]"),
        listing=Listing(**json.loads(row.get("listing", "{}"))),
    )
