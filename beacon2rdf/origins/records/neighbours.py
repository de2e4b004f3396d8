"""A field that names the authority of the bare value beside it, as in {"type": "viaf", "value": "118607626"}."""

import re
from collections.abc import Iterable
from functools import lru_cache

from ...uris.authorities import authority_spelt_in
from ...uris.authority import Authority
from ...uris.encoding import encode_simple
from ..identifiers import ABSOLUTE, PLACEHOLDERS, IdentifierSelector, has_name_in, words_of
from .field_names import as_one_word, authority_named

_NAMING_FIELD = re.compile(r"(?P<subject>.*?)(?:type|typ|scheme|source|authority)(?:uri)?")
# We know no URIs for these, but their numbers look like those of the authorities that we do know.
_OTHER_SCHEMES = frozenset(
    """bne dnb doi gettyid handle idn isbn isil issn lccn loc local lokal ndl nla oclc ppn rism sbn scopus sudoc
    zdb""".split()  # noqa: SIM905
)
_LONGEST_NAME = 200


def naming_fields(field: str, beside: Iterable[str]) -> list[str]:
    """Those of the names beside a field that may name its authority. `place_type` speaks of `place` alone."""
    if authority_named(field):
        return []
    others = {name: as_one_word(name) for name in beside if name != field}
    subjects = {name: match["subject"] for name, word in others.items() if (match := _NAMING_FIELD.fullmatch(word))}
    about_field = [name for name, subject in subjects.items() if subject and as_one_word(field).startswith(subject)]
    other_words = set(others.values())
    return about_field or [name for name, subject in subjects.items() if not subject or subject not in other_words]


def is_naming_field(name: str) -> bool:
    """Whether a field is called as those are that name an authority: `type`, `source`, `authorityURI`."""
    return _NAMING_FIELD.fullmatch(as_one_word(name)) is not None


def names_own_authority(neighbour: str, selector: IdentifierSelector) -> bool:
    """Whether a neighbour's value names the authority of the selector."""
    if authority := selector.authority:
        scheme = _scheme_named(neighbour)
        is_open = not isinstance(scheme, Authority) and not ABSOLUTE.match(neighbour)
        return scheme is authority or (is_open and has_name_in(neighbour, authority.shared_names))
    return has_name_in(neighbour, selector.names)


def names_an_authority(neighbour: str, selector: IdentifierSelector | None) -> bool:
    return bool(_scheme_named(neighbour) or (selector and names_own_authority(neighbour, selector)))


def names_another_authority(neighbour: str, selector: IdentifierSelector) -> bool:
    return isinstance(_scheme_named(neighbour), Authority) and not names_own_authority(neighbour, selector)


def heeds_neighbours(role: str, samples: Iterable[list[str]], selector: IdentifierSelector | None) -> bool:
    """Whether neighbours with these values can matter. Beside a publisher's own ids, they more likely cite a source."""
    if not selector:
        return role == "source"
    if selector.authority:
        return True
    return any(names_own_authority(text, selector) for sample in samples for text in set(sample))


def with_authority(value: str, neighbours: Iterable[str], selector: IdentifierSelector | None) -> str:
    """Spell a bare value as a URI if a neighbour names another authority for it than that of the selector."""
    neighbour = next((text for text in neighbours if names_an_authority(text, selector)), None)
    if neighbour is None or (selector and names_own_authority(neighbour, selector)):
        return value
    bare = value.strip()
    if bare in PLACEHOLDERS or ABSOLUTE.match(bare) or authority_spelt_in(bare):
        return value
    scheme = _scheme_named(neighbour)
    if isinstance(scheme, Authority):
        return scheme.uri_of(encode_simple(bare.replace(" ", "")))
    return f"info:{scheme}/{encode_simple(bare)}" if selector else value


@lru_cache(maxsize=1024)
def _scheme_named(text: str) -> Authority | str | None:
    """The authority that a text names. An identifier or a sentence names none, though the name may be in it."""
    claimant = authority_spelt_in(text)
    is_identifier = claimant and claimant.identifier_in(text)
    if is_identifier or len(text) > _LONGEST_NAME or text.count(" ") > 3:
        return None
    authority = claimant or authority_spelt_in(f"({text})") or authority_named(text)
    if authority or ABSOLUTE.match(text):
        return authority
    return min(_OTHER_SCHEMES.intersection(words_of(text)), default=None)
