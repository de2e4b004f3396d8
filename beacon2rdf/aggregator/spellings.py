"""From what a visitor typed to the source URIs that it may stand for."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from ..model.text import normalize
from ..origins.identifiers import GROUPED_DIGITS, IdentifierSelector
from ..uris.authorities import AUTHORITIES, GND, claiming_authority
from ..uris.builder import UriBuilder
from ..uris.encoding import is_http, looks_like_uri
from ..uris.pattern import WHOLE_URI, Pattern

# Proxies merge the slashes in a path.
_MERGED_SLASHES = re.compile(r"^(https?:)/(?!/)")


class Reading(NamedTuple):
    """One thing that a text may mean. It has several URIs where a dump uses an authority's mirror, such as lobid."""

    pattern: str
    uris: list[str]


class Spellings:
    """Knows the patterns of an index's sources."""

    def __init__(self, patterns: Iterable[str]) -> None:
        self._whole = UriBuilder(field="PREFIX", canonical=True)
        self._selectors = {row.pattern: IdentifierSelector(Pattern.parse(row.pattern)) for row in AUTHORITIES}
        self._builders: dict[str, list[UriBuilder]] = {}
        """By the pattern of their authority, or else by their own."""
        for written in sorted({*patterns} - {str(WHOLE_URI)}, key=lambda text: (text not in self._selectors, text)):
            pattern = Pattern.parse(written)
            authority = IdentifierSelector(pattern).authority
            builder = UriBuilder(pattern, "PREFIX", canonical=True)
            self._builders.setdefault(authority.pattern if authority else written, []).append(builder)

    def readings(self, text: str) -> list[Reading]:
        if not (token := _MERGED_SLASHES.sub(r"\1//", normalize(text))):
            return []
        as_uri = [self._whole.build(token)[0]] if looks_like_uri(token) else []
        if not token.isalnum() and (spelt := self._of_authority(token)):
            return [Reading(spelt.pattern, _distinct([*spelt.uris, *as_uri]))]
        if is_http(token):
            return [Reading("", _distinct([*as_uri, *self._under_other_scheme(token)]))]
        bare = (Reading(pattern, self._uris(pattern, token)) for pattern in self._builders)
        return [reading for reading in (Reading("", _distinct(as_uri)), *bare) if reading.uris]

    def with_mirrors(self, uris: list[str]) -> list[str]:
        if not any(builder.authority is None for key in self._selectors for builder in self._builders.get(key, ())):
            return uris
        readings = filter(None, map(self._of_authority, uris))
        return _distinct([*uris, *(uri for reading in readings for uri in reading.uris)])

    def _of_authority(self, token: str) -> Reading | None:
        """A text that names its authority, or a GND number with its digits grouped."""
        authority = claiming_authority(token) or (GND if GROUPED_DIGITS.fullmatch(token) else None)
        found = self._selectors[authority.pattern].select(token).identifiers if authority else []
        if not authority or len(found) != 1:
            return None
        own = authority.before + found[0] + authority.after
        return Reading(authority.pattern, _distinct([own, *self._uris(authority.pattern, found[0])]))

    def _uris(self, pattern: str, token: str) -> list[str]:
        return _distinct(_build(builder, token) for builder in self._builders.get(pattern, ()))

    def _under_other_scheme(self, url: str) -> Iterator[str | None]:
        patterns = (builder.pattern for builders in self._builders.values() for builder in builders)
        return (self._whole.build(inner.join(pattern.texts))[0] for pattern in patterns if (inner := pattern.find(url)))


def _build(builder: UriBuilder, token: str) -> str | None:
    safe = builder.safe_tokens
    return safe.before + token + safe.after if safe and re.fullmatch(safe.regex, token) else builder.build(token)[0]


def _distinct(uris: Iterable[str | None]) -> list[str]:
    return list(dict.fromkeys(filter(None, uris)))
