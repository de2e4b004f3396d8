"""From a token to its URI, with every check and repair."""

import re
from functools import cached_property
from urllib.parse import unquote

from ..model.findings import Report, ignore
from ..model.text import quoted
from . import gnd
from .authorities import AUTHORITIES, GND, authorities_at, authority_around, canonical
from .authority import SAME_SITE, Authority
from .encoding import UNRESERVED, decode_to_iri, encode_misplaced, encode_reserved, is_http, is_valid
from .identifier_checks import repair_uri
from .pattern import WHOLE_URI, Pattern
from .plain_tokens import PlainTokens

UNRESERVED_TOKEN = UNRESERVED + "++"
_UNRESERVED_PATH = r"[A-Za-z0-9._~/-]++"
_URL_TEXT = r"[A-Za-z0-9._~:/?@!$&'()*+,;=-]*+"
LACKS_SCHEME = "lacks its scheme"
_HOST_FIRST = re.compile(r"(?://)?(?:www\.[\w.-]+|(?:[\w-]+\.)+[a-z]{2,}/)")
_ROLES = {"PREFIX": "source", "RELATION": "relation"}

_PROBE = "0tokenZ9"


class UriBuilder:
    """Builds the URIs at one end of a dump's links."""

    def __init__(
        self, pattern: Pattern = WHOLE_URI, field: str = "TARGET", canonical: bool = False, iri: bool = False
    ) -> None:
        self.pattern = pattern
        self.field = field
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

    def uri(self, token: str) -> str | None:
        """Return the URI as `build` does, without findings, and by the shortcut if the token is plain."""
        plain = self.plain_tokens and self.plain_tokens.uri(token)
        return plain or self.build(token)[0]

    def with_pattern(self, pattern: Pattern) -> "UriBuilder":
        return UriBuilder(pattern, self.field, self._canonical, self._iri)

    def finish(self, uri: str, report: Report = ignore) -> str | None:
        """Check and repair a URI that is already percent-encoded."""
        if self.field != "RELATION":
            uri = repair_uri(uri, report)
        uri = encode_misplaced(uri)
        if not is_valid(uri):
            role = _ROLES.get(self.field, "target")
            report("invalid-uri", f"the {role} {quoted(unquote(uri))} {_why_invalid(uri)}")
            return None
        if self._iri and "%" in uri:
            uri = decode_to_iri(uri)
        return canonical(uri) if self._canonical else uri

    def _from_url(self, url: str, report: Report) -> tuple[str, str]:
        """Return the URI and the identifier for a token that is a full URL although there is a pattern."""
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
    def plain_tokens(self) -> PlainTokens | None:
        """The tokens that need no work under this pattern, if we can be sure of any."""
        if self.pattern.is_whole_uri:
            return PlainTokens(self._plain_url_regex(), "", "")
        if len(self.space) != 2 or not self.pattern.starts_past_host or not self.build(_PROBE)[0]:
            return None
        before, after = self.space
        if self.authority:
            return PlainTokens(f"(?:{self.authority.identifier})", before, after)
        if authorities_at(before):
            return None
        return PlainTokens(_UNRESERVED_PATH if self.pattern.reserved[0] else UNRESERVED_TOKEN, before, after)

    @cached_property
    def only_encodes(self) -> bool:
        """Whether percent-encoding is all that can happen to a token that is no URL."""
        return bool(self.plain_tokens) and not (self.pattern.is_whole_uri or self.authority or self._iri)

    @cached_property
    def authority(self) -> Authority | None:
        found = authority_around(*self.pattern.texts) if len(self.pattern.texts) == 2 else None
        # A slash after a GND number is repaired, and so is not plain.
        is_repaired = found is GND and self.pattern.texts[1] == "/"
        return None if is_repaired else found

    def _plain_url_regex(self) -> str:
        """Matches an authority's URI in its usual form, and a well-formed URL of any other site."""
        text = _URL_TEXT if self._iri else f"{_URL_TEXT}(?:%[0-9A-Fa-f]{{2}}{_URL_TEXT})*+"
        domains = "|".join(re.escape(authority.domain) for authority in AUTHORITIES)
        of_other_site = rf"https?://(?!{SAME_SITE}(?:{domains})/)[a-z0-9.-]++/{text}(?:#{text})?+"
        return f"(?:{of_other_site}|{'|'.join(map(self._usual_uri_regex, AUTHORITIES))})"

    def _usual_uri_regex(self, authority: Authority) -> str:
        scheme, _, rest = authority.before.partition(":")
        return f"{scheme if self._canonical else 'https?'}:{re.escape(rest)}(?:{authority.identifier}){authority.after}"


def _why_invalid(uri: str) -> str:
    if _HOST_FIRST.match(uri):
        return f"{LACKS_SCHEME}; write it as {quoted('https://' + uri.lstrip('/'))}"
    return "is not a usable URI"
