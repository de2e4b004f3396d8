"""What a look-up answers, in Python and in the server's JSON."""

from typing import NotRequired, TypedDict


class SeeAlsoLink(TypedDict):
    """One provider's link for an identifier."""

    source: str
    """The short name of the dump."""
    provider: str
    label: str | None
    hits: int | None
    description: str | None
    target: str
    about: str


class SeeAlso(TypedDict):
    """All that an index has for one identifier."""

    id: str
    uri: str | None
    merged_from: NotRequired[str]
    name: str | None
    same_as: list[str]
    others: list[str]
    links: list[SeeAlsoLink]
