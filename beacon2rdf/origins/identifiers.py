"""Picking one authority's identifiers out of values that may hold anything."""

import re
from collections.abc import Iterable
from enum import IntEnum
from itertools import chain, compress, count
from typing import NamedTuple

from ..model.columns import Column
from ..model.links import Uris
from ..model.text import all_match, normalize, unmatched_rows
from ..uris.authorities import AUTHORITIES, GND, authority_spelt_in
from ..uris.authority import Authority
from ..uris.encoding import encode_reserved, host
from ..uris.pattern import Pattern
from ..uris.uri_builder import UNRESERVED_TOKEN
from .rows import SEVERAL
from .terms import BLANK, FLAWED

ABSOLUTE = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://|(?:urn|info|tag|mailto):", re.IGNORECASE)
MARKED = re.compile(r"(\([A-Za-z][\w:/-]*\)) ?(\S*[0-9]\S*)")
"""A number after the mark of the institution that gave it, as in MARC."""
GROUPED_DIGITS = re.compile(r"[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(?:\1[0-9]{3})*")

_SPREADSHEET_ERRORS = ["#N/A", "#NV", "#REF!", "#BEZUG!", "#VALUE!", "#WERT!", "#NAME?", "#DIV/0!", "#NUM!", "#NULL!"]
NULLS = frozenset(["NULL", "\\N", *_SPREADSHEET_ERRORS])
"""What programs write for a missing value, and nobody is called."""
_BY_HAND = ["NA", "na", "N/A", "n/a", "n.a.", "k.A.", "k. A.", "k.a.", "None", "none", "null", "NaN", "nan"]
PLACEHOLDERS = frozenset(["", "-", "--", "–", "—", "?", "??", "???", *_BY_HAND, *NULLS])

_LIST_SEPARATOR = re.compile(r"[;,|]")
_BETWEEN_URIS = re.compile(r"[;,|\s]+(?=[A-Za-z]+://)")
_LOOKAHEAD = re.compile(r"\(\?=[^)]*\)")
_WORD = re.compile(r"[^\W_]+")
_WORD_START = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])")
_SAYS_NOTHING = {"http", "https", "www", "org", "com", "net", "gov", "info", "data", "example", "resource", "entity"}


class Fit(IntEnum):
    """How well a value fits, from worst to best."""

    OTHER = 0
    MALFORMED = 1
    FITS = 2


_FITS = tuple(Fit)


class Selected(NamedTuple):
    """What one value holds."""

    identifiers: list[str]
    others: int
    malformed: list[str]


def words_of(name: str) -> list[str]:
    """Split a header, a key or a predicate into words: gndIdentifier, GND-ID and gnd_id all start with "gnd"."""
    return _WORD.findall(_WORD_START.sub(" ", name).lower())


def has_name_in(name: str, names: tuple[str, ...]) -> bool:
    """Whether a header has one of these names in it, alone or glued to "id" and the like."""
    words = {*words_of(name), *_WORD.findall(name.lower())}
    return any(known + end in words for known in names for end in ("", "id", "nr", "nummer", "uri", "url"))


def _authority_of(pattern: Pattern) -> Authority | None:
    """Return the one authority whose identifiers the pattern takes, on its own site or on a mirror."""
    uris = {row: row.token_under(pattern.texts[0], row.example).join(pattern.texts) for row in AUTHORITIES}
    found = [row for row, uri in uris.items() if row.may_be_in(uri) and row.identifier_in(uri) == row.example]
    return found[0] if len(found) == 1 else None


def _telling_words(namespace: str) -> tuple[str, ...]:
    return tuple(word for word in words_of(namespace) if len(word) > 2 and word not in _SAYS_NOTHING)


class IdentifierSelector:
    """The identifiers that belong under one pattern."""

    def __init__(self, pattern: Pattern, marks: tuple[str, ...] = ()) -> None:
        self.pattern, self.marks = pattern, marks
        self.authority = authority = _authority_of(pattern)
        self.is_distinctive = bool(authority and authority.is_distinctive)
        self.noun = authority.noun if authority else "identifier under PREFIX"
        self.one_identifier = f"an {self.noun}" if self.noun[0] in "AEIOi" else f"a {self.noun}"
        start = pattern.texts[0]
        self.names = (*authority.names, *authority.shared_names) if authority else _telling_words(start)
        """What a column of these identifiers may be called."""
        self.places = _LOOKAHEAD.sub("", authority.namespaces) if authority else re.escape(host(start) or start)
        """An expression that matches somewhere in each URI that may fit. It is valid in SPARQL too."""
        self._places = re.compile(self.places, re.IGNORECASE)
        self._bare = "(?!)" if marks else authority.identifier if authority else UNRESERVED_TOKEN

    def tokens(self, identifiers: Column) -> Column:
        """Return what goes into the pattern for each identifier."""
        if not (self.authority and self.authority.optional_start):
            return identifiers
        return [self.authority.token_under(self.pattern.texts[0], identifier) for identifier in identifiers]

    def without_mark(self, text: str) -> str:
        """Return the text without a mark that the user has named."""
        return next((text[len(mark) :].lstrip() for mark in self.marks if text.startswith(mark)), text)

    def all_bare(self, values: Column) -> Column | None:
        """Return the bare identifiers if one look at the column shows each value to be one, in one spelling."""
        bare = self._without_namespace(values) if ABSOLUTE.match(values[0]) else values
        if not bare or not all_match(self._bare, bare):
            return None
        return bare if self.authority or PLACEHOLDERS.isdisjoint(bare) else None

    def _without_namespace(self, uris: Column) -> Column | None:
        """Take off the text that stands around the first URI's identifier, if all have it."""
        identifier = self.authority.read(uris[0]) if self.authority else self.pattern.find(uris[0])
        if not identifier or identifier not in uris[0]:
            return None
        before, _, after = uris[0].rpartition(identifier)
        return Uris(uris).between(before, after) if self.authority or self.pattern.texts == (before, after) else None

    def rows_not_bare(self, values: Column) -> Iterable[int]:
        placeholders = () if self.authority else compress(count(), map(PLACEHOLDERS.__contains__, values))
        return chain(unmatched_rows(self._bare, values), placeholders)

    def select(self, value: str) -> Selected:
        texts: dict[Fit, list[str]] = {fit: [] for fit in _FITS}
        for fit, text in map(self._classify, self._parts(value)):
            if text:
                texts[fit].append(text)
        identifiers, malformed = dict.fromkeys(texts[Fit.FITS]), dict.fromkeys(texts[Fit.MALFORMED])
        return Selected(list(identifiers), len(texts[Fit.OTHER]), list(malformed))

    def fit_of_nodes(self, nodes: Column) -> list[Fit]:
        if not self._places.search("\n".join(nodes)):
            return [Fit.OTHER] * len(nodes)
        if ABSOLUTE.match(nodes[0]) and self.all_bare(nodes):
            return [Fit.FITS] * len(nodes)
        return [self._classify(normalize(node, False))[0] if self._places.search(node) else Fit.OTHER for node in nodes]

    def fit_of_literals(self, values: Column) -> list[Fit]:
        """Return the fit of each literal. Unlike an IRI, one can only be meant as an identifier."""
        if self.all_bare(values):
            return [Fit.FITS] * len(values)
        return [Fit.FITS if self.select(value).identifiers else Fit.MALFORMED for value in values]

    def _parts(self, value: str) -> list[str]:
        """Split a value into the texts that may each be an identifier."""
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
        """Split at commas, semicolons and bars, unless they belong to another site's URL or to a remark."""
        parts = _LIST_SEPARATOR.split(text)
        if len(parts) == 1:
            return parts
        identifiers = [word for part in parts for word in self._words_or_whole(part.strip()) if self._fits(word)]
        if len(identifiers) > 1 or (identifiers and not self._fits(text)):
            return parts
        return _BETWEEN_URIS.split(text) if " " in text and ABSOLUTE.match(text) else [text]

    def _words_or_whole(self, text: str) -> list[str]:
        return [text] if " " in text and self._fits(text) else text.split()

    def _fits(self, text: str) -> bool:
        return self._classify(text)[0] is Fit.FITS

    def _words(self, text: str) -> list[str]:
        """Split at white space if every word is some identifier: "not 118540238" is no link."""
        words = text.split()
        if len(words) < 2 or self._fits(text):
            return [text]
        are_identifiers = all(found and fit is not Fit.MALFORMED for fit, found in map(self._classify, words))
        return words if are_identifiers else [text]

    def _classify(self, text: str) -> tuple[Fit, str]:
        """Return the fit, and the identifier or else the text. Nothing and a placeholder give ""."""
        text = self.without_mark(text) if self.marks else text
        if text.strip() in PLACEHOLDERS:
            return Fit.OTHER, ""
        if self.marks and MARKED.fullmatch(text) and not (self.authority and self.authority.read(text)):
            return Fit.OTHER, text
        if text.startswith(FLAWED):
            return self._classify_flawed_iri(text)
        if self.authority:
            return self._classify_under(self.authority, text)
        return self._classify_without_authority(text)

    def _classify_flawed_iri(self, text: str) -> tuple[Fit, str]:
        if not self._places.search(text):
            return Fit.OTHER, text
        # Without an authority it stays, to be reported when its link is built.
        return self._classify(normalize(text)) if self.authority else (Fit.FITS, text)

    def _classify_under(self, authority: Authority, text: str) -> tuple[Fit, str]:
        # A spreadsheet groups the digits of what it takes for a number.
        number = re.sub(r"\D", "", text) if authority is GND and GROUPED_DIGITS.fullmatch(text) else text
        if identifier := authority.read(number):
            return Fit.FITS, identifier
        inner = authority.identifier_in(text)
        if inner is not None:
            return (Fit.OTHER, "") if inner in PLACEHOLDERS else (Fit.MALFORMED, text)
        is_other_s = ABSOLUTE.match(text) or authority_spelt_in(text)
        # What follows another URI may be ours, and must not vanish with it.
        may_hide_ours = " " in text or re.match(rf"\S{{0,12}}(?:{self.places})", text)
        return (Fit.OTHER if is_other_s and not may_hide_ours else Fit.MALFORMED), text

    def _classify_without_authority(self, text: str) -> tuple[Fit, str]:
        if MARKED.fullmatch(text):
            return (Fit.OTHER if authority_spelt_in(text) else Fit.MALFORMED), text
        if not ABSOLUTE.match(text.lstrip()):
            return Fit.FITS, text
        inner = self.pattern.find(text) or self.pattern.find(encode_reserved(text))
        if inner and inner not in PLACEHOLDERS:
            # A URI stays one, since its token might be encoded differently.
            return Fit.FITS, inner.join(self.pattern.texts)
        is_bare_namespace = self.pattern.find(text + "-") == "-"
        return Fit.OTHER, "" if inner or is_bare_namespace else text
