"""Percent-encoding (RFC 3986 and 6570), IRIs (RFC 3987), and what counts as a usable URI."""

import re
from urllib.parse import quote

from pyoxigraph import NamedNode

UNRESERVED = r"[A-Za-z0-9._~-]"
_UNRESERVED_ONLY = re.compile(UNRESERVED + "*")
_NOT_IN_URI = re.compile(r"[^A-Za-z0-9._~:/?#\[\]@!$&'()*+,;=%-]+|%(?![0-9A-Fa-f]{2})")
_HTTP = re.compile(r"https?://", re.IGNORECASE)
_ANY_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:\S*")
_ORIGIN = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:(?://(?:[^/?#]*@)?(?P<host>\[[^/?#]*\]|[^/?#:]*)[^/?#]*)?")
_REFUSED = re.compile(r"(?:javascript|data|vbscript):|https?:(?!//(?:[^/?#]*@)?[^/?#:@][^/?#@]*(?:[/?#]|$))", re.I)
_ESCAPES = re.compile(r"(?:%[0-9A-Fa-f]{2})+")


def encode_simple(token: str) -> str:
    """Expand a token as {ID} does."""
    return token if _UNRESERVED_ONLY.fullmatch(token) else quote(token, safe="")


def encode_reserved(text: str) -> str:
    """Expand a token as {+ID} does: reserved characters and existing escapes stay."""
    return _NOT_IN_URI.sub(lambda match: quote(match[0], safe=""), text)


def encode_misplaced(uri: str) -> str:
    """Encode the brackets outside the host, and every '#' after the first."""
    if "[" in uri or "]" in uri:
        start = origin(uri)
        uri = start + uri[len(start) :].replace("[", "%5B").replace("]", "%5D")
    if uri.count("#") > 1:
        page, _, fragment = uri.partition("#")
        uri = f"{page}#{fragment.replace('#', '%23')}"
    return uri


def decode_to_iri(uri: str) -> str:
    """Decode the escapes that an IRI does not need (RFC 3987, 3.2)."""
    start = origin(uri)
    iri = start + decode_needless(uri[len(start) :])
    return iri if iri == uri or is_valid(iri) else uri


def decode_needless(text: str) -> str:
    return _ESCAPES.sub(_decode_escapes, text)


def _decode_escapes(match: re.Match[str]) -> str:
    escapes, decoded = match[0], []
    for char in bytes.fromhex(escapes.replace("%", "")).decode(errors="surrogateescape"):
        width = 3 * len(char.encode(errors="surrogateescape"))
        decoded.append(char if _may_stand_in_iri(char) else escapes[:width])
        escapes = escapes[width:]
    return "".join(decoded)


def _may_stand_in_iri(char: str) -> bool:
    if char.isascii():
        return _UNRESERVED_ONLY.fullmatch(char) is not None
    return char.isprintable() and char != "\ufffd"


def is_valid(uri: str) -> bool:
    """Whether a strict parser accepts the URI, it has the host that its scheme needs, and it is no script."""
    try:
        NamedNode(uri)
    except ValueError:
        return False
    return not _REFUSED.match(uri)


def is_http(text: str) -> bool:
    return _HTTP.match(text) is not None


def looks_like_uri(text: str) -> bool:
    return is_http(text) or _ANY_SCHEME.fullmatch(text) is not None


def as_url(text: str) -> str | None:
    """The text as a web address, if that is all it is."""
    if " " in text or not (is_http(text) or text.startswith("ftp://")):
        return None
    url = text if is_valid(text) else encode_misplaced(encode_reserved(text))
    return url if is_valid(url) else None


def origin(uri: str) -> str:
    """Return the URI's scheme and host, with any port."""
    match = _ORIGIN.match(uri)
    return match[0] if match else ""


def host(uri: str) -> str:
    match = _ORIGIN.match(uri)
    return (match["host"] or "").lower() if match else ""
