"""The authority files whose URIs have one right form. Adding one is adding a row."""

import re
from functools import cached_property

from .encoding import host


class Authority:
    """An authority file: the pattern of its URIs, the shape of its identifiers, and other spellings."""

    def __init__(self, prefix: str, pattern: str, identifier: str, example: str, spellings: str) -> None:
        self.prefix = prefix
        self.pattern = pattern
        self.before, _, self.after = pattern.partition("{ID}")
        self.identifier = identifier
        self.example = example
        self.domain = host(pattern).split(".", host(pattern).count(".") - 1)[-1]
        self._spellings = spellings

    @cached_property
    def uri(self) -> re.Pattern[str]:
        """Matches the URI in any of its spellings, and captures the identifier."""
        return re.compile("https?://" + self._spellings.replace("{ID}", f"({self.identifier})"))


GND = Authority(
    "gnd",
    "https://d-nb.info/gnd/{ID}",
    # Spelt so that the commonest shape, 1\d{7,8}[0-9X], needs no backtracking. [47]\d{6}-\d is a case of the third.
    r"1[0-9]{8}[0-9X]?+|1[0-9]{7}X|[1-9][0-9]{0,7}-[0-9X]|3[0-9]{7}[0-9X]",
    "118540238",
    # Whatever stands in this namespace is meant as a GND number, so a malformed one moves to https too.
    r"d-nb\.info/gnd/([^/?#]+)(?:/|/about(?:/html)?)?",
)
AUTHORITIES = [
    GND,
    Authority("viaf", "http://viaf.org/viaf/{ID}", "[0-9]+", "24602065", r"(?:www\.)?viaf\.org/(?:../)?viaf/{ID}/?"),
    Authority(
        "wd",
        "http://www.wikidata.org/entity/{ID}",
        "[QPL][0-9]+",
        "Q5879",
        r"(?:www\.|m\.)?wikidata\.org/(?:entity|wiki)/{ID}",
    ),
    Authority(
        "orcid",
        "https://orcid.org/{ID}",
        "(?:[0-9]{4}-){3}[0-9]{3}[0-9X]",
        "0000-0002-1825-0097",
        r"(?:www\.)?orcid\.org/{ID}/?",
    ),
    Authority(
        "geonames",
        "https://sws.geonames.org/{ID}/",
        "[0-9]+",
        "2812482",
        r"(?:sws\.|www\.)?geonames\.org/{ID}(?:/|/[^/?#]+\.html)?",
    ),
]


def identify(uri: str) -> tuple[Authority, str] | None:
    for authority in AUTHORITIES:
        if authority.domain in uri and (match := authority.uri.fullmatch(uri)):
            return authority, match[1]
    return None


def canonical(uri: str) -> str:
    if found := identify(uri):
        authority, identifier = found
        return authority.before + identifier + authority.after
    return uri


def authority_around(before: str, after: str) -> Authority | None:
    """The authority whose identifiers belong between these two texts."""
    for authority in AUTHORITIES:
        if identify(before + authority.example + after) == (authority, authority.example):
            return authority
    return None
