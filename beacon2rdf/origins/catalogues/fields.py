"""What MARC and PICA have in common: a record is a list of fields, each with a tag and subfields."""

import re
import sys
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from typing import Literal, NamedTuple

from ..records.paths import Path
from .formats import MARC, MARC_AUTHORITY, PICA, PICA_AUTHORITY, Format
from .marks import Marks
from .record import Record, RecordValue

RECORD_END, FIELD_END, SUBFIELD_START = "\x1d", "\x1e", "\x1f"
HEADING = "heading"

Field = tuple[int, str, str]
"""A field's place in the record, its tag, and its content, in which each subfield starts with 0x1F and its code."""


class _Conventions(NamedTuple):
    """Where a format keeps what."""

    naming_codes: str
    """The subfields that may name the authority of a bare $0."""
    headings: str
    """An expression for the tags of an authority record's heading."""
    heading_codes: str
    """The subfields that make the heading. Dates of life are left out."""
    withdrawal: tuple[str, str, tuple[str, ...], tuple[str, ...]]
    """The tag and the code that tell of a withdrawal, and their values for a merge and for a deletion."""


_MARC = _Conventions(
    "2", "1[0-9][0-9]", "abcgnptvxyz", ("682", "i", ("umlenkung", "aufspaltung-umlenkung"), ("loeschung", "löschung"))
)
_PICA = _Conventions("2ASa", "028A|029A|030A|022A|041A|065A", "aPbdcgnlp", ("008@", "a", ("u", "zu", "p"), ("d", "zd")))
_CONVENTIONS = {MARC: _MARC, MARC_AUTHORITY: _MARC, PICA: _PICA, PICA_AUTHORITY: _PICA}
_PICAS = (PICA, PICA_AUTHORITY)
_OWN_NUMBERS = ("010", "016", "024", "035")
_ID_IN_EXPANSION = re.compile(r"; ID: (\w+/[\w-]+)")
_REFERENCE = re.compile(r"&#x([0-9A-Fa-f]{2,6});")
_NOT_FOR_SORTING = re.compile(r"[\x88\x89\x98\x9c]|<<|>>|(?<!\S)@")


class FieldRecord(Record):
    """A record of MARC or PICA."""

    leader = ""

    @abstractmethod
    def marked_fields(self, marks: Marks) -> list[Field]:
        """Return the fields that may have a mark or name the authority, without looking at the others."""

    @abstractmethod
    def fields(self) -> Iterable[Field]:
        """Return all fields."""

    def may_have(self, tag: str) -> bool:
        """Whether the record may have such a field, by a test that is quicker than reading all."""
        return True

    def subfields(self, tag: str) -> list[dict[str, list[str]]]:
        """Return the values of each such field, by their codes."""
        fields: list[dict[str, list[str]]] = []
        for content in (content for _, own, content in self.fields() if own == tag) if self.may_have(tag) else ():
            fields.append(defaultdict(list))
            for subfield in content.split(SUBFIELD_START)[1:]:
                fields[-1][subfield[:1]].append(self.decoded(subfield[1:]).strip())
        return fields

    def set_leader(self, leader: str) -> None:
        """Take the format and the status from it. An authority record is deleted too if it is split or replaced."""
        self.leader, self.format = leader, MARC_AUTHORITY if leader[6:7] == "z" else MARC
        self.is_deleted = leader[5:6] == "d" or leader[5:7] in ("sz", "xz")

    def withdrawal(self) -> Literal["merged", "deleted"] | None:
        """What the national library says has become of an authority record."""
        tag, code, merged, deleted = _CONVENTIONS[self.format].withdrawal
        words = {word.lower() for field in self.subfields(tag) for word in field[code]}
        if words.intersection(merged) or self.leader[5:7] == "xz":
            return "merged"
        return "deleted" if words.intersection(deleted) or self.is_deleted else None

    def numbers(self, marks: Marks, is_named: Callable[[Path], bool] | None) -> Iterator[RecordValue]:
        naming_codes = _CONVENTIONS[self.format].naming_codes
        number_codes = "03" if self._is_unimarc else "0"
        for place, tag, content in self.fields():
            subfields = content.split(SUBFIELD_START)[1:]
            is_in_named = not is_named or is_named((tag,))
            if not subfields and (is_in_named if is_named else self.format.number == tag):
                yield (tag,), (place,), content
            codes = "a" if self.format.number and tag in _OWN_NUMBERS else number_codes
            own = [text for text in subfields if is_in_named and text[:1] in codes]
            own += [text for text in subfields if is_named and is_named((tag, "$" + text[:1])) and text not in own]
            if own and not any(marks.is_another_s_name(text[1:]) for text in subfields if text[:1] in naming_codes):
                yield from (((tag, "$" + text[:1]), (place, 0), self.decoded(text[1:])) for text in own)

    def decoded(self, text: str) -> str:
        """Return a subfield as text, where the reader has left it as it was in the file."""
        return text

    def mentions(self, marks: Marks) -> list[RecordValue]:
        mentions: list[RecordValue] = []
        for place, tag, content in self.marked_fields(marks):
            last_code = last_identifier = ""
            for code, value, plain in marks.subfields(content):
                # $2 names a vocabulary, as in yso/fin.
                identifier = code != "2" and (plain or marks.read(self.decoded(value)))
                # The same number often stands twice, as (DE-588)… and as a URI.
                if identifier and (identifier != last_identifier or code != last_code):
                    mentions.append(((tag, "$" + code), (place, 0), identifier))
                    last_code, last_identifier = code, identifier
            if "ID: " in content:
                expanded = (marks.read(value) for value in _ID_IN_EXPANSION.findall(content) if self.format in _PICAS)
                mentions += [((tag, "$8"), (place, 0), own) for own in expanded if own not in ("", last_identifier)]
            if not last_identifier or tag == "024":
                mentions += self._bare_mentions((place, tag, content), marks)
        return mentions

    def values(self, is_wanted: Callable[[Path], bool]) -> Iterator[RecordValue]:
        has_heading = not (self.format.number and is_wanted((HEADING,)))
        for place, tag, content in self.fields():
            if SUBFIELD_START not in content and is_wanted((tag,)):
                yield (tag,), (place,), self.decoded(content)
            for number, subfield in enumerate(content.split(SUBFIELD_START)[1:]):
                if is_wanted(path := (tag, "$" + subfield[:1])):
                    yield path, (place, number), self._readable(subfield[1:])
            if not has_heading and re.fullmatch(_CONVENTIONS[self.format].headings, tag):
                has_heading = True
                yield (HEADING,), (place,), self._heading(content)
        if not has_heading:
            yield (HEADING,), (0,), ""

    @property
    def _is_unimarc(self) -> bool:
        """UNIMARC has the number of an authority record in $3. Its leader does not end in 4500."""
        return self.leader[20:24].rstrip() in ("45", "450")

    def _bare_mentions(self, field: Field, marks: Marks) -> list[RecordValue]:
        """Return the bare $0 of a field that names the authority. MARC's 024 has the number in $a."""
        place, tag, content = field
        subfields, naming_codes = content.split(SUBFIELD_START)[1:], _CONVENTIONS[self.format].naming_codes
        if not any(marks.is_the_name(subfield[1:]) for subfield in subfields if subfield[:1] in naming_codes):
            return []
        code = "a" if tag == "024" else "3" if self._is_unimarc else "0"
        values = (subfield[1:] for subfield in subfields if subfield.startswith(code))
        identifiers = (marks.read_bare(self.decoded(value)) for value in values)
        return [((tag, "$" + code), (place, 0), identifier) for identifier in identifiers if identifier]

    def _readable(self, value: str) -> str:
        return _NOT_FOR_SORTING.sub("", self.decoded(value)).strip()

    def _heading(self, content: str) -> str:
        codes = _CONVENTIONS[self.format].heading_codes
        subfields = [subfield for subfield in content.split(SUBFIELD_START)[1:] if subfield[:1] in codes]
        if self.format is PICA_AUTHORITY:
            # PICA has the forename before the surname.
            subfields.sort(key=lambda subfield: subfield[:1] not in "aP")
        parts = (self._readable(subfield[1:]).rstrip(",") for subfield in subfields)
        return ", ".join(filter(None, parts))


class ListedRecord(FieldRecord):
    """A MARC record as a list of tags and contents, in which LDR is the leader."""

    def __init__(self, fields: list[tuple[str, str]]) -> None:
        self._fields = [(place, "leader" if tag == "LDR" else tag, text) for place, (tag, text) in enumerate(fields)]
        self.set_leader(next((text for tag, text in fields if tag == "LDR"), ""))

    def marked_fields(self, marks: Marks) -> list[Field]:
        return [field for field in self._fields if marks.may_be_in(field[2])]

    def fields(self) -> Iterable[Field]:
        return self._fields


def with_references(text: str) -> str:
    """Return the text with the characters that MARC-8 lacks, and writes as &#x…;."""

    def character(reference: re.Match[str]) -> str:
        code = int(reference[1], 16)
        return chr(code) if code <= sys.maxunicode and code >= 0x20 and not 0xD800 <= code <= 0xDFFF else reference[0]

    return _REFERENCE.sub(character, text) if "&#" in text else text


def pica_format(record_type: str) -> Format:
    """Return the format for the content of 002@ $0."""
    return PICA_AUTHORITY if record_type.startswith("T") else PICA
