"""What MARC and PICA have in common: a record is a list of fields, each with a tag and subfields."""

import re
from abc import abstractmethod
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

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


_MARC = _Conventions("2", "1[0-9][0-9]", "abcgnptvxyz")
_PICA = _Conventions("2ASa", "028A|029A|030A|022A|041A|065A", "aPbdcgnlp")
_CONVENTIONS = {MARC: _MARC, MARC_AUTHORITY: _MARC, PICA: _PICA, PICA_AUTHORITY: _PICA}
_NOT_FOR_SORTING = re.compile(r"[\x88\x89\x98\x9c]|<<|>>|(?<!\S)@")


class FieldRecord(Record):
    """A record of MARC or PICA."""

    @abstractmethod
    def marked_fields(self, marks: Marks) -> list[Field]:
        """Return the fields that may have a mark or name the authority, without looking at the others."""

    @abstractmethod
    def fields(self) -> Iterable[Field]:
        """Return all fields."""

    def decoded(self, text: str) -> str:
        """Return a subfield as text, where the reader has left it as it was in the file."""
        return text

    def mentions(self, marks: Marks) -> list[RecordValue]:
        mentions: list[RecordValue] = []
        for place, tag, content in self.marked_fields(marks):
            last_code = last_identifier = ""
            for code, value, plain in marks.subfields(content):
                identifier = plain or marks.read(self.decoded(value))
                # The same number often stands twice, as (DE-588)… and as a URI.
                if identifier and (identifier != last_identifier or code != last_code):
                    mentions.append(((tag, "$" + code), (place, 0), identifier))
                    last_code, last_identifier = code, identifier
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

    def _bare_mentions(self, field: Field, marks: Marks) -> list[RecordValue]:
        """Return the bare $0 of a field that names the authority. MARC's 024 has the number in $a."""
        place, tag, content = field
        subfields, naming_codes = content.split(SUBFIELD_START)[1:], _CONVENTIONS[self.format].naming_codes
        if not any(marks.is_the_name(subfield[1:]) for subfield in subfields if subfield[:1] in naming_codes):
            return []
        code = "a" if tag == "024" else "0"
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


def marc_format(leader: str) -> Format:
    return MARC_AUTHORITY if leader[6:7] == "z" else MARC


def is_deleted(leader: str) -> bool:
    """Whether the status is "deleted". Authority records have two more codes for that: split, and replaced."""
    return leader[5:6] == "d" or leader[5:7] in ("sz", "xz")


def pica_format(record_type: str) -> Format:
    """Return the format for the content of 002@ $0."""
    return PICA_AUTHORITY if record_type.startswith("T") else PICA
