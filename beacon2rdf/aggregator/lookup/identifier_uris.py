"""From what a visitor typed to the source URIs that it may stand for."""

import re
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from ...model.text import normalize
from ...origins.identifiers import GROUPED_DIGITS, IdentifierSelector
from ...uris.authorities import AUTHORITIES, GND, authority_spelt_in
from ...uris.authority import Authority
from ...uris.encoding import encode_reserved, is_http, looks_like_uri
from ...uris.pattern import WHOLE_URI, Pattern
from ...uris.uri_builder import UriBuilder

# Proxies merge the slashes in a path.
_MERGED_SLASHES = re.compile(r"^(https?:)/(?!/)")
_ADVISORY = {row.pattern: row for row in AUTHORITIES if row.is_advisory}
_NAMES = "|".join(name for row in AUTHORITIES for name in row.names)
_AFTER_NAME = re.compile(rf"^({_NAMES})(?:[ -]?(?:id|nr\.?|nummer|number))?\s*:?\s+(?=\w)", re.IGNORECASE)

Meaning = list[str]
"""The URIs of one thing that a text may mean. There are several where a dump uses a mirror, such as lobid."""


class Unknown(NamedTuple):
    """An authority's identifier that may have no links."""

    authority: Authority
    identifier: str

    @property
    def uri(self) -> str:
        return self.authority.uri_of(self.identifier)

    @property
    def has_wrong_check_digit(self) -> bool:
        return bool(self.authority.wrong_check_digits([self.identifier]))


def as_meant(typed: str) -> str:
    """Return an identifier out of running text, such as "GND 118540238.", in a spelling that we read."""
    return _AFTER_NAME.sub(r"\1:", normalize(typed).rstrip(".,; "))


class IdentifierUris:
    """Turns identifiers into URIs, under the patterns of an index's sources."""

    def __init__(self, patterns: Iterable[str], has_old_spellings: bool = False) -> None:
        """Before format 4, an index has the URIs of the advisory authorities as they were published."""
        self._has_old_spellings = has_old_spellings
        self._whole = UriBuilder(field="PREFIX", canonical=True)
        self._selectors = {row.pattern: IdentifierSelector(Pattern.parse(row.pattern)) for row in AUTHORITIES}
        self._builders: dict[str, list[UriBuilder]] = {}
        """A builder for each pattern, grouped by the pattern of their authority, or else by their own."""
        for written in sorted({*patterns} - {str(WHOLE_URI)}, key=lambda text: (text not in self._selectors, text)):
            pattern = Pattern.parse(written)
            authority = IdentifierSelector(pattern).authority
            builder = UriBuilder(pattern, "PREFIX", canonical=True)
            self._builders.setdefault(authority.pattern if authority else written, []).append(builder)
        self._others = [pattern for pattern in self._builders if pattern != GND.pattern]
        unlike_gnd = {row.pattern for row in AUTHORITIES if not row.read(GND.example)}
        self._beside_gnd = [pattern for pattern in self._others if pattern not in unlike_gnd]
        """The other patterns under which a GND number would be well-formed."""
        self._has_mirrors = has_old_spellings or not all(
            builder.authority for key in self._selectors for builder in self._builders.get(key, ())
        )

    def meanings(self, text: str, links_under: Callable[[str], int]) -> Iterator[Meaning]:
        """Yield what a text may mean: first the GND's number, then those of the patterns with the most links."""
        token = _MERGED_SLASHES.sub(r"\1//", normalize(text))
        as_uri = _distinct([self._whole.build(token)[0]]) if looks_like_uri(token) else []
        if not token.isalnum() and (spelt := self.of_authority(token)):
            yield _distinct([*spelt, *as_uri])
        elif is_http(token):
            yield _distinct([*as_uri, *self._under_other_scheme(token)])
        elif token:
            yield as_uri
            yield self._uris(GND.pattern, token)
            others = self._beside_gnd if self.has_gnd and GND.shape.fullmatch(token) else self._others
            ordered = sorted(others, key=links_under, reverse=True) if others[1:] else others
            yield from (self._uris(pattern, token) for pattern in ordered)

    @property
    def has_gnd(self) -> bool:
        return GND.pattern in self._builders

    @property
    def authorities(self) -> list[Authority]:
        """Those that some source has."""
        return [row for row in AUTHORITIES if row.pattern in self._builders]

    def recognised(self, text: str) -> Unknown | None:
        """Return whose identifier a text is: by its spelling, or else the first of our authorities that it fits."""
        token = as_meant(_MERGED_SLASHES.sub(r"\1//", text))
        spelt = authority_spelt_in(token)
        for authority in [spelt] if spelt else self.authorities:
            if found := self._selectors[authority.pattern].select(token).identifiers:
                return Unknown(authority, found[0])
        return None

    def as_gnd_number(self, text: str) -> str | None:
        """Return the GND's URI if the text is a bare GND number with the right check digit, and a source has such."""
        number = normalize(text).upper()
        is_valid = self.has_gnd and GND.shape.fullmatch(number) and not GND.wrong_check_digits([number])
        return self._uris(GND.pattern, number)[0] if is_valid else None

    def with_mirrors(self, uris: list[str]) -> list[str]:
        if not self._has_mirrors:
            return uris
        meanings = filter(None, map(self.of_authority, uris))
        return _distinct([*uris, *(uri for meaning in meanings for uri in meaning)])

    def of_authority(self, token: str) -> Meaning | None:
        """Return the meaning of a text that names its authority, or of a GND number with its digits grouped."""
        authority = authority_spelt_in(token) or (GND if GROUPED_DIGITS.fullmatch(token) else None)
        found = self._selectors[authority.pattern].select(token).identifiers if authority else []
        if not authority or len(found) != 1:
            return None
        return _distinct([authority.uri_of(found[0]), *self._uris(authority.pattern, found[0])])

    def _uris(self, pattern: str, token: str) -> list[str]:
        builders = self._builders.get(pattern, [])
        authority = _ADVISORY.get(pattern)
        if not authority or not (identifier := authority.read(token)):
            return _distinct(builder.uri(token) for builder in builders)
        uris = [builder.uri(authority.token_under(builder.pattern.texts[0], identifier)) for builder in builders]
        if self._has_old_spellings:
            uris = [authority.uri_of(identifier), *uris, *_as_published(authority, identifier, builders)]
        return _distinct(uris)

    def _under_other_scheme(self, url: str) -> Iterator[str | None]:
        patterns = (builder.pattern for builders in self._builders.values() for builder in builders)
        return (self._whole.build(inner.join(pattern.texts))[0] for pattern in patterns if (inner := pattern.find(url)))


def _as_published(authority: Authority, identifier: str, builders: list[UriBuilder]) -> Iterator[str]:
    """Yield the URIs that dumps may have for an identifier: under their own patterns, or as the authority's."""
    path = authority.before.partition(authority.domain)[2]
    starts = [f"{scheme}://{www}{authority.domain}{path}" for scheme in ("http", "https") for www in ("", "www.")]
    frames = [(start, end) for start in starts for end in (authority.after, "", "/", ".html")]
    for written in (identifier, *authority.printed(identifier)):
        yield from map(encode_reserved(written).join, [*frames, *(builder.pattern.texts for builder in builders)])


def _distinct(uris: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(filter(None, uris)))
