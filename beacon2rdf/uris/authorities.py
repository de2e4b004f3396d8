"""The authority files whose URIs have one right form. Adding one is adding a row."""

import re
from dataclasses import dataclass
from functools import cached_property

from .encoding import host

_AFTER_IDENTIFIER = r"(?:/about(?:/\w+|\.\w+)?|(?:/[^/?#\s]+)?\.html|\.json)?/?(?:(?:[?#&]|%26any)\S*)?"


@dataclass(frozen=True, eq=False)
class Authority:
    """An authority file: the pattern of its URIs, the shape of its identifiers, and other spellings."""

    noun: str
    names: tuple[str, ...]
    """What columns and TEI call it, in lower case. The first is its prefix."""
    pattern: str
    identifier: str
    example: str
    own_uris: str
    """Matches the authority's own URIs past the scheme. `--canonical` rewrites these, and no mirror's."""
    namespaces: str
    """Matches what stands before an identifier on its own site and on its mirrors, past the scheme and any www."""
    marks: str = ""
    """Matches what else may stand before an identifier, besides a name and a colon."""
    other_words: tuple[str, ...] = ()
    """A word from each spelling that has none of the names in it, in lower case. Catalogues are searched for these."""

    @property
    def prefix(self) -> str:
        return self.names[0]

    @property
    def title(self) -> str:
        return self.noun.rpartition(" ")[0] or self.noun

    @cached_property
    def before(self) -> str:
        return self.pattern.partition("{ID}")[0]

    @cached_property
    def after(self) -> str:
        return self.pattern.partition("{ID}")[2]

    @cached_property
    def domain(self) -> str:
        return ".".join(host(self.pattern).split(".")[-2:])

    @cached_property
    def shape(self) -> re.Pattern[str]:
        return re.compile(self.identifier)

    @cached_property
    def is_distinctive(self) -> bool:
        """Whether a bare identifier can be told from a year or a row number."""
        return not self.shape.fullmatch("1749")

    @cached_property
    def uri(self) -> re.Pattern[str]:
        """Matches the authority's own URIs, and captures the identifier."""
        return re.compile("https?://" + self.own_uris.replace("{ID}", f"({self.identifier})"))

    @cached_property
    def any_uri(self) -> re.Pattern[str]:
        """Matches the authority's own URIs, and captures whatever stands in the identifier's place."""
        return re.compile("https?://" + self.own_uris.replace("{ID}", "([^/?#]+)"))

    @cached_property
    def _spelling(self) -> re.Pattern[str]:
        uri = rf"(?:(?:https?://)?(?:www\.)?(?:{self.namespaces}))+"
        mark = "|".join(filter(None, [*(f"{name}:" for name in self.names), self.marks]))
        return re.compile(rf"{uri} ?(n/a|#n/a|[^/?#\s]*?){_AFTER_IDENTIFIER}|(?:{mark}) ?(\S*)", re.IGNORECASE)

    def identifier_in(self, text: str) -> str | None:
        """Return what the text presents as this authority's identifier, in any spelling. It may be malformed."""
        match = self._spelling.fullmatch(text)
        return (match[1] or match[2] or "") if match else None

    def read(self, text: str) -> str | None:
        """Return the well-formed identifier that the text is, bare or in any spelling."""
        bare = text.upper()
        if self.shape.fullmatch(bare):
            return bare
        # IdentifierUris may nest, and the limit on length keeps the recursion shallow.
        inner = self.identifier_in(text) if len(text) < 500 else None
        return self.read(inner) if inner else None


GND = Authority(
    "GND number",
    ("gnd", "pnd", "p227"),
    "https://d-nb.info/gnd/{ID}",
    # Spelt so that the commonest shape, 1\d{8,9}, takes the fewest steps. [47]\d{6}-\d is a case of the third.
    r"1[0-9]{8,9}+|1[0-9]{7,8}+X|[1-9][0-9]{0,7}-[0-9X]|3[0-9]{7}[0-9X]",
    "118540238",
    # Whatever stands in this namespace is meant as a GND number, so a malformed one moves to https too.
    r"d-nb\.info/gnd/([^/?#]+)(?:/|/about(?:/html)?)?",
    r"d-nb\.info/gnd/|lobid\.org/gnd/|explore\.gnd\.network/(?:../)?gnd/|hub\.culturegraph\.org/entityfacts/|"
    # The national library's catalogue, whose links search for the number.
    r"portal\.dnb\.de/opac[^?]*\?(?:[^#]*&)?(?:query|currentResultId)=nid(?:%3D|=)",
    r"\(DE-588a?\)",
    ("de-588", "entityfacts", "portal.dnb.de"),
)
ORCID = Authority(
    "ORCID iD",
    ("orcid", "p496"),
    "https://orcid.org/{ID}",
    "(?:[0-9]{4}-){3}[0-9]{3}[0-9X]",
    "0000-0002-1825-0097",
    r"(?:www\.)?orcid\.org/{ID}/?",
    r"orcid\.org/",
    r"\(orcid\)",
)
AUTHORITIES = [
    GND,
    Authority(
        "VIAF number",
        ("viaf", "p214"),
        "http://viaf.org/viaf/{ID}",
        "[0-9]+",
        "24602065",
        r"(?:www\.)?viaf\.org/(?:../)?viaf/{ID}/?(?:#.*)?",
        r"viaf\.org/(?:../)?viaf/",
        r"\(VIAF\)",
    ),
    Authority(
        "Wikidata ID",
        ("wd", "wikidata", "qid"),
        "http://www.wikidata.org/entity/{ID}",
        "[QPL][0-9]+",
        "Q5879",
        r"(?:www\.|m\.)?wikidata\.org/(?:entity|wiki)/{ID}",
        r"(?:m\.)?wikidata\.org/(?:entity/|wiki/(?:Special:Entity(?:Page|Data)/)?)",
    ),
    ORCID,
    Authority(
        "GeoNames ID",
        ("geonames", "p1566"),
        "https://sws.geonames.org/{ID}/",
        "[0-9]+",
        "2812482",
        r"(?:sws\.|www\.)?geonames\.org/{ID}(?:/|/[^/?#]+\.html)?",
        r"(?:sws\.)?geonames\.org/",
    ),
]


BY_PREFIX = {authority.prefix: authority for authority in AUTHORITIES}


def authority_spelt_in(text: str) -> Authority | None:
    """Return the authority that the text is spelt as an identifier of. A bare identifier names none."""
    return next((authority for authority in AUTHORITIES if authority.identifier_in(text) is not None), None)


def identify(uri: str) -> tuple[Authority, str] | None:
    """Return the authority and the identifier of one of an authority's own URIs."""
    for authority in AUTHORITIES:
        if authority.domain in uri and (match := authority.uri.fullmatch(uri)):
            return authority, match[1]
    return None


def canonical(uri: str) -> str:
    """Return an authority's URI in its one right form, and any other URI as it is."""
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
