"""An authority's identifiers in a column of URIs."""

from ..model.columns import Column, column_to_text
from ..model.links import Uris
from .authority import Authority


def identifiers_in(uris: Uris, authority: Authority, on_mirrors: bool) -> Column:
    """Return each URI's identifier, or "" where it has none. An empty list means that no URI has one.

    Where all URIs are the authority's, a malformed identifier may come back as it is.
    """

    def identifier_of(uri: str) -> str:
        is_meant = authority.identifier_in(uri) if on_mirrors else authority.uri.fullmatch(uri)
        return (is_meant and authority.read(uri)) or ""

    before, after = uris.before, uris.after
    if not before and (first := identifier_of(uris.at(0))):
        before, _, after = uris.at(0).rpartition(first)
    is_frame_the_authority_s = identifier_of(before + authority.example + after) == authority.example
    if is_frame_the_authority_s and (tokens := uris.between(before, after)) and not _has_more_than_identifiers(tokens):
        return tokens
    if not authority.may_be_in(uris.before + column_to_text(uris.values)):
        return []
    return list(map(identifier_of, uris.full()))


def _has_more_than_identifiers(tokens: Column) -> bool:
    """Whether a token has an ending such as /about, or a small x."""
    text = column_to_text(tokens)
    return any(character in text for character in "/.#?%x")
