"""PICA+ records, plain or normalized. Plain ones are normalized first, so that there is one way to read them."""

import re
from collections.abc import Iterable, Iterator

from ...io.compression import peek
from ...io.decoding import HEAD_SIZE, read_blocks
from ...model.findings import Findings
from ...model.text import quoted
from .fields import FIELD_END, RECORD_END, SUBFIELD_START, Field, FieldRecord, pica_format
from .marks import Marks
from .recognition import PICA_TAG
from .record import MalformedRecordError

_LONGEST_RECORD = 8 << 20
_FIELDS = re.compile(rf"(?:{PICA_TAG} \x1f[0-9A-Za-z][^\x1e]*+\x1e)*+")
_TYPE = re.compile(r"002@ \x1f0(.)")
_COMMENT = re.compile(r"^#.*\n", re.MULTILINE)
_BLANKS_AT_LINE_END = re.compile(r"(?<![ \t])[ \t]++\n")


def read_pica(chunks: Iterator[bytes], findings: Findings) -> Iterator[FieldRecord]:
    head, chunks = peek(chunks, HEAD_SIZE)
    is_normalized = SUBFIELD_START.encode() in head
    return map(PicaRecord, _normalized_records(chunks, findings) if is_normalized else _plain_records(chunks, findings))


def _plain_records(chunks: Iterable[bytes], findings: Findings) -> Iterator[str]:
    """Yield each record as its normalized text. A blank line ends a record, and $$ is a dollar sign."""
    rest = ""
    for _, lines in read_blocks(chunks, findings):
        lines = _COMMENT.sub("", lines) if "#" in lines else lines
        lines = _BLANKS_AT_LINE_END.sub("\n", lines) if " \n" in lines or "\t\n" in lines else lines
        fields = "$".join(part.replace("$", SUBFIELD_START) for part in lines.split("$$")).replace("\n", FIELD_END)
        *records, rest = (rest + fields).split(2 * FIELD_END)
        yield from (fields + FIELD_END for record in records if (fields := record.lstrip(FIELD_END)))
        _require_end_in_sight(len(rest))
    if last := rest.lstrip(FIELD_END):
        yield last


def _normalized_records(chunks: Iterable[bytes], findings: Findings) -> Iterator[str]:
    """Yield each record. It ends with a line feed or, in the binary form, with 0x1D."""
    rest = b""
    for chunk in chunks:
        *records, rest = (rest + chunk.replace(RECORD_END.encode(), b"\n")).split(b"\n")
        yield from filter(None, (_decoded(record, findings) for record in records))
        _require_end_in_sight(len(rest))
    if last := _decoded(rest, findings):
        if not last.endswith(FIELD_END):
            raise MalformedRecordError("it is cut off", "cut-off")
        findings.add("maybe-incomplete", "the last record has no line feed at its end, so it may be cut off")
        yield last


def _decoded(record: bytes, findings: Findings) -> str:
    try:
        text = record.decode("utf-8-sig")
    except UnicodeError:
        findings.add("encoding", "a record is not UTF-8, so read as Windows-1252; --encoding names another")
        text = record.decode("cp1252", "replace")
    return text.strip("\r ")


def _require_end_in_sight(size: int) -> None:
    if size > _LONGEST_RECORD:
        raise MalformedRecordError(f"it does not end within {_LONGEST_RECORD >> 20} MiB")


class PicaRecord(FieldRecord):
    """A record as its normalized text."""

    def __init__(self, text: str) -> None:
        self._text = text
        well_formed = _FIELDS.match(text)
        if rest := text[well_formed.end() if well_formed else 0 :]:
            shown = rest.partition(FIELD_END)[0].replace(SUBFIELD_START, "$")
            raise MalformedRecordError(f"{quoted(shown)} is no whole PICA field")
        if text.count("003@ \x1f") > 1:
            raise MalformedRecordError("it has two numbers (003@), so the gap between two records is missing")
        record_type = _TYPE.search(text)
        self.format = pica_format(record_type[1] if record_type else "")

    def marked_fields(self, marks: Marks) -> list[Field]:
        text = self._text
        return [(start, text[start : start + 4], text[start:end]) for start, end in marks.spans_in(text, FIELD_END)]

    def may_have(self, tag: str) -> bool:
        return tag in self._text

    def fields(self) -> Iterator[Field]:
        start = 0
        for field in self._text.split(FIELD_END)[:-1]:
            yield start, field[:4], field
            start += len(field) + 1
