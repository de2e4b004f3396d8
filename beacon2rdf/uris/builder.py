"""From a token to its URI, with every check and repair."""

import re
from functools import cached_property, lru_cache
from typing import NamedTuple
from urllib.parse import unquote

from ..model.findings import Report, ignore
from ..model.links import Uris
from ..model.text import all_match, quoted
from . import gnd
from .authorities import AUTHORITIES, GND, Authority, authority_around, canonical
from .encoding import UNRESERVED, decode_to_iri, encode_misplaced, encode_reserved, host, is_http, is_valid
from .identifier_checks import repair_uri
from .pattern import WHOLE_URI, Pattern

SAFE_TOKEN = UNRESERVED + "++"
_SAFE_PATH = r"[A-Za-z0-9._~/-]++"
_URL_TEXT = r"[A-Za-z0-9._~:/?@!$&'()*+,;=-]*+"
LACKS_SCHEME = "lacks its scheme"
_HOST_FIRST = re.compile(r"(?://)?(?:www\.[\w.-]+|(?:[\w-]+\.)+[a-z]{2,}/)")
_PROBE = "0tokenZ9"


class SafeTokens(NamedTuple):
    """A promise: a token that matches `regex` gives `before + token + after`, and no finding."""

    regex: str
    before: str
    after: str


class UriBuilder:
    """Builds the URIs at one end of a dump's links."""

    def __init__(
        self, pattern: Pattern = WHOLE_URI, field: str = "TARGET", canonical: bool = False, iri: bool = False
    ) -> None:
        self.pattern = pattern
        self.field = field
        self._is_source = field == "PREFIX"
        self._canonical = canonical
        self._iri = iri

    def build(self, token: str, report: Report = ignore) -> tuple[str | None, str]:
        """Return the URI, if there is a valid one, and the identifier that the token stands for."""
        if self.pattern.is_whole_uri:
            uri = encode_reserved(token)
        elif is_http(token):
            uri, token = self._from_url(token, report)
        else:
            uri = self.pattern.expand(token)
            if ("/" in token or "#" in token) and self.pattern.encodes_path:
                self._doubt_path(token, report)
        return self.finish(uri, report), token

    def finish(self, uri: str, report: Report = ignore) -> str | None:
        """Check and repair a URI that is already percent-encoded."""
        if self.field != "RELATION":
            uri = repair_uri(uri, report)
        uri = encode_misplaced(uri)
        if not is_valid(uri):
            role = "source" if self._is_source else "relation" if self.field == "RELATION" else "target"
            cause = (
                f"{LACKS_SCHEME}; write it as {quoted('https://' + uri.lstrip('/'))}"
                if _HOST_FIRST.match(uri)
                else "is not a usable URI"
            )
            report("invalid-uri", f"the {role} {quoted(unquote(uri))} {cause}")
            return None
        if self._iri and "%" in uri:
            uri = decode_to_iri(uri)
        return canonical(uri) if self._canonical else uri

    def are_safe(self, tokens: list[str]) -> bool:
        """Prove in one go that no token needs work."""
        return self.safe_tokens is not None and all_match(self.safe_tokens.regex, tokens)

    def safe_column(self, uris: Uris, hint: tuple[str, ...] = ()) -> Uris | None:
        """For an end without a pattern: the URIs with their shared text split off, if none needs work.

        The `hint` is the text that they probably share; otherwise the first one's folder is tried.
        """
        first = uris.at(0)
        for texts in (uris[1:], hint, (first[: max(first.rfind("/"), first.rfind("=")) + 1], "")):
            if len(texts) == 2 and texts[0]:
                end, tokens = _framed_builder(texts, self.field, self._canonical, self._iri), uris.between(*texts)
                if tokens and end.safe_tokens and end.are_safe(tokens):
                    return Uris(tokens, *end.safe_tokens[1:])
        return Uris(uris.full()) if self.are_safe(uris.full()) else None

    def _from_url(self, url: str, report: Report) -> tuple[str, str]:
        encoded = encode_reserved(url)
        if inner := self.pattern.find(encoded):
            token = self.pattern.decode(inner)
            report("url-token", f"a full URL although {self.field} is set; it fits, and was read as {quoted(token)}")
            return inner.join(self.pattern.texts), token
        if self.pattern.expects(url):
            return self.pattern.expand(url), url
        report("url-token", f"{quoted(url)} does not fit {self.field}, and was taken as it stands")
        return encoded, url

    def _doubt_path(self, token: str, report: Report) -> None:
        if not gnd.number_in_text(token):
            meant = Pattern(self.pattern.texts, (True,) * len(self.pattern.reserved))
            cure = f"to keep them, {self.field} must be {meant}"
            report("pattern-doubt", f"{{ID}} encodes the / and # in {quoted(token)} as %2F and %23; {cure}")

    @cached_property
    def space(self) -> tuple[str, ...]:
        """The text around the identifier in the URIs that this end builds."""
        probe = self.authority.example if self.authority else _PROBE
        uri = self.finish(probe.join(self.pattern.texts))
        texts = tuple(uri.split(probe)) if uri else ()
        return texts if len(texts) == len(self.pattern.texts) else self.pattern.texts

    @cached_property
    def safe_tokens(self) -> SafeTokens | None:
        """Which tokens need no work."""
        if self.pattern.is_whole_uri:
            return SafeTokens(self._safe_url(), "", "")
        if len(self.space) != 2 or not self.pattern.starts_past_host or not self.build(_PROBE)[0]:
            return None
        before, after = self.space
        if self.authority:
            return SafeTokens(f"(?:{self.authority.identifier})", before, after)
        if any(authority.domain in host(before) for authority in AUTHORITIES):
            return None
        return SafeTokens(_SAFE_PATH if self.pattern.reserved[0] else SAFE_TOKEN, before, after)

    @cached_property
    def only_encodes(self) -> bool:
        """Whether percent-encoding is all that can happen to a token that is no URL."""
        return bool(self.safe_tokens) and not (self.pattern.is_whole_uri or self.authority or self._iri)

    @cached_property
    def authority(self) -> Authority | None:
        found = authority_around(*self.pattern.texts) if len(self.pattern.texts) == 2 else None
        # A slash after a GND number is repaired, and so is not plain.
        is_repaired = found is GND and self.pattern.texts[1] == "/"
        return None if is_repaired else found

    def _safe_url(self) -> str:
        text = _URL_TEXT if self._iri else f"{_URL_TEXT}(?:%[0-9A-Fa-f]{{2}}{_URL_TEXT})*+"
        other = rf"[a-z0-9.-]++/{text}(?:#{text})?+"
        usual = "|".join(
            f"{re.escape(row.before) if self._canonical else 'https?:' + re.escape(row.before.partition(':')[2])}"
            f"(?:{row.identifier}){row.after}"
            for row in AUTHORITIES
        )
        domains = "|".join(re.escape(row.domain) for row in AUTHORITIES)
        return rf"(?:https?://(?!(?:www\.|sws\.|m\.)?(?:{domains})/){other}|{usual})"


@lru_cache(maxsize=64)
def _framed_builder(texts: tuple[str, ...], field: str, canonical: bool, iri: bool) -> UriBuilder:
    return UriBuilder(Pattern(tuple(map(encode_reserved, texts)), (True,)), field, canonical, iri)
