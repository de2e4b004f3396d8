"""From what people write as a relation to the URI of a predicate."""

import re

from ..model.findings import Report, ignore
from ..model.vocabulary import SEE_ALSO, term
from .encoding import is_valid

IANA = "http://www.iana.org/assignments/relation/"
_IANA_NAMES = """
    about acl alternate amphtml api-catalog appendix apple-touch-icon apple-touch-startup-image archives author
    blocked-by bookmark canonical chapter cite-as collection contents convertedfrom copyright create-form current
    deprecation describedby describes disclosure dns-prefetch duplicate edit edit-form edit-media enclosure external
    first glossary help hosts hub icon index intervalafter intervalbefore intervalcontains intervaldisjoint
    intervalduring intervalequals intervalfinishedby intervalfinishes intervalin intervalmeets intervalmetby
    intervaloverlappedby intervaloverlaps intervalstartedby intervalstarts item last latest-version license linkset
    lrdd manifest mask-icon me media-feed memento micropub modulepreload monitor monitor-group next next-archive
    nofollow noopener noreferrer opener openid2.local_id openid2.provider original p3pv1 payment pingback preconnect
    predecessor-version prefetch preload prerender prev prev-archive preview previous privacy-policy profile
    publication related replies restconf ruleinput search section self service service-desc service-doc service-meta
    sip-trunking-capability sponsored start status stylesheet subsection successor-version sunset tag
    terms-of-service timegate timemap type ugc up version-history via webmention working-copy working-copy-of
"""
_MISSPELT = re.compile(r"https://(?:www\.w3\.org/(?:\d{4}|ns)/|xmlns\.com/foaf/|purl\.org/dc/)")
_PREFIXED = re.compile(r"[a-z]+:[\w.{}+-]+")
# Other schemes are more likely a prefix that we do not know.
_ABSOLUTE = re.compile(r"[a-z][a-z0-9+.-]*://|(?:urn|info|tag):", re.IGNORECASE)

_SYMMETRIC = ["owl:sameAs", "owl:differentFrom", "skos:exactMatch", "skos:closeMatch", "skos:relatedMatch"]
_OPPOSITE = [
    *((name, name) for name in [*_SYMMETRIC, "skos:related", "schema:sameAs"]),
    ("skos:broadMatch", "skos:narrowMatch"),
    ("skos:broader", "skos:narrower"),
    ("foaf:primaryTopic", "foaf:isPrimaryTopicOf"),
    ("foaf:topic", "foaf:page"),
    ("foaf:maker", "foaf:made"),
    ("schema:about", "schema:subjectOf"),
]
_INVERSES = {term(a): term(b) for pair in _OPPOSITE for a, b in (pair, pair[::-1])}
_NOT_THE_SAME = (
    "owl:differentFrom wdt:P1889 skos:broadMatch skos:narrowMatch skos:relatedMatch skos:broader skos:narrower"
)
DENYING_IDENTITY = frozenset(map(term, [*_NOT_THE_SAME.split(), "skos:related"]))


def expand_name(value: str, report: Report = ignore) -> str | None:
    """Read a URI or a prefixed name, with or without angle brackets. It may still hold an {ID}."""
    value = value.removeprefix("<").removesuffix(">").strip()
    if _MISSPELT.match(value):
        value = "http" + value.removeprefix("https")
        report("field-repaired", f"this vocabulary's URIs start with http, not https: read as {value}")
    elif _PREFIXED.fullmatch(value) and not _ABSOLUTE.match(value):
        try:
            value = term(value)
        except KeyError:
            return None
    return value if _ABSOLUTE.match(value) and is_valid(re.sub(r"\{\+?\w+\}", "x", value)) else None


def resolve_relation(value: str, report: Report = ignore) -> str | None:
    """Return the predicate or pattern for a URI, a prefixed name or a name from the IANA registry."""
    if value == "{+ID}":
        return value
    name = value.strip("<> ").lower()
    return IANA + name if name in _IANA_NAMES.split() else expand_name(value, report)


def inverse(relation: str) -> str:
    """The predicate that holds when source and target change places; failing that, the one that says least."""
    return _INVERSES.get(relation, SEE_ALSO)
