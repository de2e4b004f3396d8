"""Picking one authority's identifiers out of values that may hold anything."""

import re
from collections.abc import Iterable
from enum import IntEnum
from itertools import chain, compress, count
from typing import NamedTuple

from ..model.links import Uris
from ..model.text import all_match, normalize, unmatched_rows
from ..uris.authorities import AUTHORITIES, GND, authority_spelt_in
from ..uris.encoding import encode_reserved, host
from ..uris.pattern import Pattern
from ..uris.uri_builder import UNRESERVED_TOKEN
from .rows import SEVERAL
from .terms import BLANK, FLAWED

ABSOLUTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|(?:urn|info|tag|mailto):", re.IGNORECASE)
GROUPED_DIGITS = re.compile(r"[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(?:\1[0-9]{3})*")

_SPREADSHEET_ERRORS = ["#N/A", "#NV", "#REF!", "#BEZUG!", "#VALUE!", "#WERT!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"]
NULLS = frozenset(["NULL", "\\N", *_SPREADSHEET_ERRORS])
"""What programs write for a missing value, and nobody is called."""
_BY_HAND = ["NA", "na", "N/A", "n/a", "n.a.", "k.A.", "k. A.", "k.a.", "None", "none", "null", "NaN", "nan"]
PLACEHOLDERS = frozenset(["", "-", "--", "–", "—", "?", "??", "???", *_BY_HAND, *NULLS])

_LIST_SEPARATOR = re.compile(r"[;,|]")
_BETWEEN_URIS = re.compile(r"[;,|\s]+(?=[A-Za-z]+://)")
_WORD = re.compile(r"[^\W_]+")
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_SAYS_NOTHING = {"http", "https", "www", "org", "com", "net", "gov", "info", "data", "example", "resource", "entity"}


class Fit(IntEnum):
    """How well a value fits, from worst to best."""

    OTHER = 0
    MALFORMED = 1
    FITS = 2


class Selected(NamedTuple):
    """What one value holds."""

    identifiers: list[str]
    others: int
    malformed: list[str]


def words_of(name: str) -> list[str]:
    """Of a header, a key or a predicate: gndIdentifier, GND-ID and gnd_id all start with "gnd"."""
    return _WORD.findall(_WORD_START.sub(" ", name).lower())


def mentions(name: str, names: tuple[str, ...]) -> bool:
    """Whether a header has one of these names in it, alone or glued to "id" and the like."""
    words = {*words_of(name), *_WORD.findall(name.lower())}
    return any(known + end in words for known in names for end in ("", "id", "nr", "nummer", "uri", "url"))


class IdentifierSelector:
    """The identifiers that belong under one pattern."""

    def __init__(self, pattern: Pattern) -> None:
        self.pattern = pattern
        fitting = (row for row in AUTHORITIES if row.identifier_in(row.example.join(pattern.texts)) == row.example)
        self.authority = authority = next(fitting, None)
        self.is_distinctive = bool(authority and authority.is_distinctive)
        self.noun = authority.noun if authority else "identifier under PREFIX"
        own_words = (word for word in words_of(pattern.texts[0]) if len(word) > 2 and word not in _SAYS_NOTHING)
        self.names = authority.names if authority else tuple(own_words)
        self.places = authority.namespaces if authority else re.escape(host(pattern.texts[0]) or pattern.texts[0])
        """Matches somewhere in each URI that may fit."""
        self._places = re.compile(self.places, re.IGNORECASE)
        self._bare = authority.identifier if authority else UNRESERVED_TOKEN

    def all_bare(self, values: list[str]) -> list[str] | None:
        """The identifiers, if one look proves each value to be one, all in the same spelling."""
        first = values[0]
        if ABSOLUTE.match(first):
            identifier = self.authority.read(first) if self.authority else self.pattern.find(first)
            before, found, after = first.rpartition(identifier or " ")
            if not found or not (self.authority or self.pattern.texts == (before, after)):
                return None
            values = Uris(values).between(before, after) or []
        are_bare = values and all_match(self._bare, values)
        return values if are_bare and (self.authority or PLACEHOLDERS.isdisjoint(values)) else None

    def rows_not_bare(self, values: list[str]) -> Iterable[int]:
        placeholders = () if self.authority else compress(count(), map(PLACEHOLDERS.__contains__, values))
        return chain(unmatched_rows(self._bare, values), placeholders)

    def select(self, value: str) -> Selected:
        judged = list(map(self._judge, self._parts(value)))
        identifiers, malformed = (
            list(dict.fromkeys(text for fit, text in judged if fit is wanted)) for wanted in (Fit.FITS, Fit.MALFORMED)
        )
        return Selected(identifiers, sum(1 for fit, text in judged if fit is Fit.OTHER and text), malformed)

    def fit_of_nodes(self, nodes: list[str]) -> list[Fit]:
        if not self._places.search("\n".join(nodes)):
            return [Fit.OTHER] * len(nodes)
        if ABSOLUTE.match(nodes[0]) and self.all_bare(nodes):
            return [Fit.FITS] * len(nodes)
        return [self._judge(normalize(node, False))[0] if self._places.search(node) else Fit.OTHER for node in nodes]

    def fit_of_literals(self, values: list[str]) -> list[Fit]:
        """A literal can only be meant as an identifier."""
        if self.all_bare(values):
            return [Fit.FITS] * len(values)
        return [Fit.FITS if self.select(value).identifiers else Fit.MALFORMED for value in values]

    def _parts(self, value: str) -> list[str]:
        if SEVERAL in value:
            return [part for one in value.split(SEVERAL) for part in self._parts(one)]
        if value.startswith(BLANK):
            return []
        if value.startswith(FLAWED):
            return [value]
        # An IRI's letters are its identity, so NFKC is left to the builder.
        text = normalize(value, nfkc=bool(self.authority))
        if not self.authority:
            return _BETWEEN_URIS.split(text) if ABSOLUTE.match(text) else [value if text else ""]
        if text in PLACEHOLDERS or GROUPED_DIGITS.fullmatch(text):
            return [text]
        return [word for part in self._listed(text) for word in self._words(part.strip())]

    def _listed(self, text: str) -> list[str]:
        """Another site's URL may have commas of its own, and so may a remark."""
        parts = _LIST_SEPARATOR.split(text)
        if len(parts) == 1:
            return parts
        fitting = [word for part in parts for word in part.split() if self._judge(word)[0] is Fit.FITS]
        if len(fitting) > 1 or (fitting and self._judge(text)[0] is not Fit.FITS):
            return parts
        return [text] if " " not in text or not ABSOLUTE.match(text) else _BETWEEN_URIS.split(text)

    def _words(self, text: str) -> list[str]:
        """White space separates identifiers only if nothing else stands there: "not 118540238" is no link."""
        words = text.split()
        if len(words) < 2 or self._judge(text)[0] is Fit.FITS:
            return [text]
        return words if all(fit is not Fit.MALFORMED and found for fit, found in map(self._judge, words)) else [text]

    def _judge(self, text: str) -> tuple[Fit, str]:
        """The fit, and the identifier or else the text. Nothing and a placeholder give ""."""
        if text.strip() in PLACEHOLDERS:
            return Fit.OTHER, ""
        if text.startswith(FLAWED):
            is_meant = self._places.search(text)
            return self._judge(normalize(text)) if is_meant and self.authority else (Fit(2 * bool(is_meant)), text)
        if not (authority := self.authority):
            return self._judge_without_authority(text)
        # A spreadsheet groups the digits of what it takes for a number.
        number = re.sub(r"\D", "", text) if authority is GND and GROUPED_DIGITS.fullmatch(text) else text
        if identifier := authority.read(number):
            return Fit.FITS, identifier
        if (claimed := authority.identifier_in(text)) is not None:
            return (Fit.OTHER, "") if claimed in PLACEHOLDERS else (Fit.MALFORMED, text)
        is_uri = ABSOLUTE.match(text) or authority_spelt_in(text)
        # What follows another URI may be ours, and must not vanish with it.
        is_whole = " " not in text and not re.match(rf"\S{{0,12}}(?:{self.places})", text)
        return (Fit.OTHER if is_uri and is_whole else Fit.MALFORMED), text

    def _judge_without_authority(self, text: str) -> tuple[Fit, str]:
        if not ABSOLUTE.match(text.lstrip()):
            return Fit.FITS, text
        # A URI stays one, since its token might be encoded differently.
        inner = self.pattern.find(text) or self.pattern.find(encode_reserved(text))
        if inner and inner not in PLACEHOLDERS:
            return Fit.FITS, inner.join(self.pattern.texts)
        return Fit.OTHER, "" if inner or self.pattern.find(text + "-") == "-" else text
