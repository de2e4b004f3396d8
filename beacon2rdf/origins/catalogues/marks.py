"""The marks by which a value says that it belongs to an authority: its URI, `(DE-588)`, `gnd/` and the like."""

import re

from ...uris.encoding import encode_reserved, host
from ..identifiers import ABSOLUTE, PLACEHOLDERS, IdentifierSelector, has_name_in
from ..records.neighbours import names_another_authority, names_own_authority

_SCHEME = r"(?:https?://)?+(?:www\.)?+"
# Lower case, with g for p, and n for d and 2, so that one search finds gnd, pnd and p227.
_FOLDING = bytes(range(256)).lower().translate(bytes.maketrans(b"pd2", b"gnn"))
_FIELDS_REMEMBERED = 4096
_ANY_MARK = re.compile(r"[(#]|[A-Za-z]+[:/]")


class Marks:
    """Reads the mentions of one authority."""

    def __init__(self, selector: IdentifierSelector) -> None:
        self.selector = selector
        self._authority = authority = selector.authority
        # The other words of a PREFIX, such as "getty", are shared by several vocabularies.
        self._names = authority.names if authority else selector.names[-1:]
        start_of_uris = selector.pattern.texts[0]
        name = "|".join(map(re.escape, self._names)) or "(?!)"
        other_words = (
            authority.other_words if authority else [host(start_of_uris).removeprefix("www.") or start_of_uris]
        )
        words = dict.fromkeys(_searchable(word) for word in (*self._names, *other_words, *selector.marks) if word)
        self._words = [word for word in words if not any(other in word for other in words if other != word)]
        if authority:
            own = [authority.marks, f"{_SCHEME}(?:{authority.namespaces})", f"(?:{name}):"]
        else:
            own = [_SCHEME + re.escape(re.sub(f"^{_SCHEME}", "", start_of_uris))]
        of_catalogues = rf"(?i:\((?:{name})\))|(?:{name})/"
        of_catalogues = "|".join([*map(re.escape, selector.marks), of_catalogues])
        self._of_catalogues = re.compile(rf"^(?:(?i:\(uri\))|{of_catalogues}) ?")
        start = rf"(?i:(?:\(uri\) ?)?+(?:{'|'.join(filter(None, own))}))|{of_catalogues}"
        self._start = re.compile(start)
        identifier = authority.identifier if authority else "(?!)"
        self._subfield = re.compile(rf"\x1f(.)\s*+((?:{start})(?:({identifier})(?![^\x1f])|[^\x1f]*))", re.ASCII)
        self._known_fields: dict[str, list[tuple[str, str, str]]] = {}
        """Common subjects and genres turn up early and recur. Replacing entries costs more than it saves."""

    def read(self, value: str) -> str:
        """Return the identifier that a value spells out, else "". A malformed one is returned too, to be reported."""
        text = value.strip()
        if not self._start.match(text):
            return ""
        # Cataloguing rules end a field with a full stop.
        return self._identifier(self._of_catalogues.sub("", text).removesuffix("."))

    def read_bare(self, value: str) -> str:
        """Return the identifier in a value whose neighbour names the authority, unless it has another's mark."""
        text = value.strip()
        if _ANY_MARK.match(text) or self._start.match(text):
            return ""
        return self._identifier(text)

    def is_named_by(self, text: str) -> bool:
        """Whether a neighbour's value, such as that of `source="GND"`, names the authority."""
        return names_own_authority(text, self.selector) if self._authority else has_name_in(text, self._names)

    def is_another_s_name(self, text: str) -> bool:
        return names_another_authority(text, self.selector)

    def may_be_in(self, text: str) -> bool:
        return any(map(_searchable(text).__contains__, self._words))

    def places_in(self, data: bytes) -> list[int]:
        """Return where a mark may stand, in order."""
        searchable, places = data.translate(_FOLDING), []
        for word in self._words:
            found = -1
            while (found := searchable.find(word, found + 1)) >= 0:
                places.append(found)
        return sorted(places)

    def spans_in(self, text: str, separator: str) -> list[tuple[int, int]]:
        """Return the start and end of each part of a text that may hold a mark. The separator ends each part.

        Searching for a few words is five times as fast as a regular expression for the marks.
        """
        find, spans = _searchable(text).find, {}
        for word in self._words:
            end = 0
            while (found := find(word, end)) >= 0:
                end = text.find(separator, found)
                spans[text.rfind(separator, 0, found) + 1] = end
        return sorted(spans.items())

    def subfields(self, field: str) -> list[tuple[str, str, str]]:
        """Return each subfield that starts with a mark: its code, its value, and its identifier if that is plain."""
        if (subfields := self._known_fields.get(field)) is None:
            subfields = self._subfield.findall(field)
            if len(self._known_fields) < _FIELDS_REMEMBERED:
                self._known_fields[field] = subfields
        return subfields

    def is_the_name(self, text: str) -> bool:
        """Whether a text is the authority's name or its ISIL, and no more."""
        name = text.strip().lower().removesuffix(".")
        # A language may follow the name of a vocabulary, as in yso/fin.
        return name.partition("/")[0] in self._names or self._is_isil(name)

    def _is_isil(self, name: str) -> bool:
        return bool("-" in name and self._authority and self._authority.identifier_in(f"({name})") == "")

    def _identifier(self, text: str) -> str:
        if not self._authority:
            pattern = self.selector.pattern
            token = pattern.decode(pattern.find(encode_reserved(text)) or "") if ABSOLUTE.match(text) else text
            return "" if token in PLACEHOLDERS else token
        if identifier := self._authority.read(text):
            return identifier
        # "GND: an introduction" is a title, and a namespace alone names nobody.
        rest = self._start.sub("", text, count=1)
        was_meant_as_one = any(map(str.isdigit, rest)) and (len(rest.split()) == 1 or not rest.startswith(" "))
        return text if was_meant_as_one else ""


def _searchable(text: str) -> bytes:
    """Return the text folded, with one byte for each character."""
    return text.encode("latin-1", "replace").translate(_FOLDING)
