"""MARC records in ISO 2709: a leader, a directory, and the fields.

The bytes are held as Latin-1, in which each is one character. Only the values that are asked for are decoded.
"""

import re
from collections.abc import Iterable, Iterator
from contextlib import redirect_stderr, suppress
from io import StringIO
from itertools import starmap

from ...model.findings import Findings
from ...model.text import quoted
from .fields import FIELD_END, RECORD_END, Field, FieldRecord, with_references
from .marks import Marks
from .record import MalformedRecordError

_LEADER_SIZE, _ENTRY_SIZE = 24, 12
_LONGEST_RECORD = 99_999
_BETWEEN_RECORDS = "\r\n\t \0\x1a\xef\xbb\xbf"
_LEADER_AND_DIRECTORY = re.compile(r"(([0-9]{5}).{7}([0-9]{5}).{7})([^\x1e]*+)\x1e")
_DIRECTORY = re.compile(r"(?:.{3}[0-9]{9})*+")


def read_iso2709(chunks: Iterable[bytes], encoding: str | None, findings: Findings) -> Iterator[FieldRecord]:
    rest = ""
    for chunk in chunks:
        text, start = rest + chunk.decode("latin-1"), 0
        # For pieces of this length, `find` is several times as fast as `split`.
        while (end := text.find(RECORD_END, start)) >= 0:
            yield _Iso2709Record(text[start:end].lstrip(_BETWEEN_RECORDS), encoding, findings)
            start = end + 1
        rest = text[start:].lstrip(_BETWEEN_RECORDS)
        if len(rest) > _LONGEST_RECORD:
            raise MalformedRecordError(f"it does not end within {_LONGEST_RECORD:,} bytes")
    if rest:
        raise MalformedRecordError("it is cut off", "cut-off")


class _Iso2709Record(FieldRecord):
    """A record whose frame has been checked."""

    def __init__(self, text: str, encoding: str | None, findings: Findings) -> None:
        frame = _LEADER_AND_DIRECTORY.match(text)
        if not frame:
            raise MalformedRecordError("its leader or directory is damaged")
        length, self._directory = int(frame[2]), frame[4]
        self.set_leader(frame[1])
        self._data, self._encoding, self._findings = text[frame.end() :], encoding, findings
        is_whole = int(frame[3]) == frame.end() and self._has_whole_fields()
        if length != len(text) + 1:
            mismatch = f"has {len(text) + 1:,} bytes, but its leader says {length:,}"
            if not (is_whole and self._has_all_bytes()):
                raise MalformedRecordError(f"it {mismatch}")
            number = next((content for _, tag, content in self.fields() if tag == "001"), "without a number")
            findings.add("record-length", f"the record {quoted(number)} {mismatch}; its directory shows it to be whole")
        if not is_whole:
            raise MalformedRecordError("its fields do not agree with its directory")

    def marked_fields(self, marks: Marks) -> list[Field]:
        return list(starmap(self._field, marks.spans_in(self._data, FIELD_END)))

    def fields(self) -> Iterator[Field]:
        yield 0, "leader", self.leader
        start = 0
        while (end := self._data.find(FIELD_END, start)) >= 0:
            yield self._field(start, end)
            start = end + 1

    def _has_whole_fields(self) -> bool:
        """Whether the directory has an entry for each field, with digits for its length and position."""
        directory, data = self._directory, self._data
        if len(directory) != data.count(FIELD_END) * _ENTRY_SIZE or (data and data[-1] != FIELD_END):
            return False
        return directory.encode("latin-1").isdigit() or _DIRECTORY.fullmatch(directory) is not None

    def _has_all_bytes(self) -> bool:
        """Whether the lengths in the directory add up to the fields that are there."""
        starts = range(0, len(self._directory), _ENTRY_SIZE)
        return sum(int(self._directory[start + 3 : start + 7]) for start in starts) == len(self._data)

    def _field(self, start: int, end: int) -> Field:
        """Return the field at these bytes, with the tag of the directory's entry that has its length and position."""
        directory = self._directory
        length_and_position = str((end + 1 - start) * 100_000 + start).zfill(9)
        found = directory.find(length_and_position)
        while found % _ENTRY_SIZE != 3:
            if found < 0:
                raise MalformedRecordError(f"its directory has no entry for the field at byte {start:,}")
            found = directory.find(length_and_position, found + 1)
        return _LEADER_SIZE + start, directory[found - 3 : found], self._data[start:end]

    def may_have(self, tag: str) -> bool:
        return tag in self._directory

    def decoded(self, text: str) -> str:
        return self._as_unicode(text) if self.leader[9] == "a" else with_references(self._as_unicode(text))

    def _as_unicode(self, text: str) -> str:
        has_escapes = "\x1b" in text
        if text.isascii() and not has_escapes:
            return text
        data, says_marc8 = text.encode("latin-1"), self.leader[9] != "a"
        # Many files that say MARC-8 are UTF-8, and MARC-8 is hardly ever valid as that.
        with suppress(UnicodeError):
            if self._encoding or not (says_marc8 and has_escapes):
                return data.decode(self._encoding or "utf-8")
        if says_marc8 and not self._encoding and (decoded := _from_marc8(data)):
            return decoded
        decoded = data.decode("cp1252", "replace")
        self._findings.add("encoding", "a field was read as Windows-1252; --encoding names another", None, decoded)
        return decoded


def _from_marc8(data: bytes) -> str | None:
    from pymarc.marc8 import marc8_to_unicode

    # pymarc prints what it cannot read, and goes on.
    with suppress(UnicodeError), redirect_stderr(StringIO()) as complaints:
        text = marc8_to_unicode(data)
        return None if complaints.getvalue() else text
    return None
