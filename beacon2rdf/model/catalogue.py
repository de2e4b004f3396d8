"""What a list of dumps says about itself and its entries, for a DCAT catalogue."""

from collections.abc import Sequence
from typing import NamedTuple


class CatalogueSettings(NamedTuple):
    """The catalogue's own fields. A dataset's IRI is `base` followed by its short name."""

    base: str = ""
    title: str = ""
    description: str = ""
    publisher: str = ""
    license: str = ""


class Listing(NamedTuple):
    """What the list adds to one dump's own fields."""

    license: str | None = None
    keywords: Sequence[str] = ()
    lang: str | None = None
