"""What the name of a field says about it, in English and German."""

import re

from ...model.text import normalize
from ...uris.authorities import AUTHORITIES
from ...uris.authority import Authority
from ..identifiers import has_name_in, words_of

NAMES = {
    "source": ("source", "id"),
    "target": ("target", "url", "link", "page", "seite", "permalink", "href", "weblink", "ziel"),
    "label": (
        *("label", "name", "preferredname", "fullname", "displayname", "personenname", "bezeichnung", "lemma"),
        *("title", "titel"),
    ),
    "hits": ("hits", "count", "treffer", "anzahl"),
    "description": ("description",),
    "relation": ("relation",),
    "annotation": ("annotation",),
    "surname": ("nachname", "familienname", "surname", "lastname", "familyname"),
    "forename": ("vorname", "vornamen", "forename", "firstname", "givenname"),
}
"""The names for each role, the more telling first."""

_ID_WORDS = {
    *("id", "nr", "no", "nummer", "number", "key", "slug", "uuid", "identifier", "kennung", "signatur", "sigle", "pk")
}
_ADDRESS_WORDS = {"uri", "url", "link"}
_DATE_WORDS = re.compile("year|jahr|date|datum|birth|death|born|died|geb|gest|tod|created|updated|modified|order")
_RESULT_LISTS = {"results", "items", "docs", "hits", "records", "data", "rows", "member"}
_PAGING_WORDS = {"next", "prev", "previous", "first", "last", "context"}
_ROLES = {name: role for role, names in NAMES.items() for name in names}


def as_one_word(name: str) -> str:
    return "".join(words_of(normalize(name)))


def role_of(name: str) -> str | None:
    """Return the role that a name suggests. A nested key, such as birthplace.name, is about something else."""
    words = words_of(normalize(name))
    if not words or re.search(r"\w\.\w", name):
        return None
    if role := _ROLES.get("".join(words)):
        return role
    if words[0] in ("count", "anzahl") or words[-1] == "count":
        return "hits"
    is_variant = len(words) > 1 and words[-2] in ("alt", "hidden")
    return "label" if "".join(words).endswith("label") and not is_variant else None


def authority_named(name: str) -> Authority | None:
    return next((authority for authority in AUTHORITIES if has_name_in(name, authority.names)), None)


def is_only_name_of(name: str, names: tuple[str, ...]) -> bool:
    """Whether the name is the authority's and no more: GND-ID, but not birthplace_gnd."""
    others = (word for word in words_of(name) if not has_name_in(word, names))
    return has_name_in(name, names) and all(word.removesuffix("s") in _ID_WORDS | _ADDRESS_WORDS for word in others)


def is_id_name(name: str) -> bool:
    words = words_of(name)
    return not _ID_WORDS.isdisjoint(words) or "".join(words).endswith(("nummer", "nr"))


def is_date_name(name: str) -> bool:
    return _DATE_WORDS.search(name.lower()) is not None


def is_known_name(name: str) -> bool:
    """Whether a row with this cell may well be a header."""
    return len(name) < 40 and "/" not in name and bool(role_of(name) or authority_named(name))


def rank(word: str) -> int:
    """How telling a name is for its role: the lower, the more."""
    return list(_ROLES).index(word) if word in _ROLES else len(_ROLES)


def is_result_list(name: str) -> bool:
    """Whether a list is called as APIs call the content of a page."""
    return as_one_word(name) in _RESULT_LISTS


def is_paging_name(name: str) -> bool:
    return not _PAGING_WORDS.isdisjoint(words_of(name))


def is_identifier_list(name: str) -> bool:
    """Whether a list's items are the identifiers of what has the list, and not things of their own."""
    last_word = "".join(words_of(name)[-1:])
    return as_one_word(name) in ("sameas", "identifiedby", "idno") or last_word.removesuffix("s") in (
        "id",
        "identifier",
    )
