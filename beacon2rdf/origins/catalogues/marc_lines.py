"""MARC with a field on each line: Aleph sequential, MARCMaker, and the line format of yaz-marcdump."""

import re
import unicodedata
from collections.abc import Iterable, Iterator
from html.entities import html5
from itertools import groupby

from ...io.decoding import read_blocks
from ...model.findings import Findings
from ...model.text import quoted
from .fields import SUBFIELD_START, ListedRecord, with_references
from .record import MalformedRecordError

_ALEPH_LINE = re.compile(r"[0-9]{9} (\w{3}).. [A-Z](?: (.*))?")
_ALEPH_CONTINUATION = re.compile(r"\$\$9\^(?:\^\$\$.)?")
_MARCMAKER_LINE = re.compile(r"=(\w{3})(?:  ?(.*))?")
_YAZ_LINE = re.compile(r"(\w{3})(?: (.*))?")
_YAZ_SUBFIELD = re.compile(r" \$(\w)(?: |$)")
_MNEMONIC = re.compile(r"\{(\w+)\}(\w?)")
_ACCENTS = {"grave": 0x300, "acute": 0x301, "circ": 0x302, "tilde": 0x303, "macr": 0x304, "breve": 0x306}
_ACCENTS |= {"dot": 0x307, "uml": 0x308, "ring": 0x30A, "dblac": 0x30B, "caron": 0x30C, "cedil": 0x327, "ogon": 0x328}


def read_aleph(chunks: Iterable[bytes], findings: Findings) -> Iterator[ListedRecord]:
    """Each line starts with its record's system number, and $$ starts a subfield."""
    for number, lines in groupby(filter(None, _lines(chunks, findings)), lambda line: line[:9]):
        fields: list[tuple[str, str]] = []
        for tag, content in (_parts(_ALEPH_LINE, line) for line in lines):
            if fields and (continuation := _ALEPH_CONTINUATION.match(content)):
                tag, start = fields.pop()
                content = start + content[continuation.end() :]
            fields.append(
                (tag, content.replace("$$", SUBFIELD_START) if "$$" in content else content.replace("^", " "))
            )
        tags = {tag for tag, _ in fields}
        record = ListedRecord(fields if "001" in tags else [("001", number), *fields])
        record.is_deleted |= ("DEL", "\x1faY") in fields or ("STA", "\x1faDELETED") in fields
        yield record


def read_marcmaker(chunks: Iterable[bytes], findings: Findings) -> Iterator[ListedRecord]:
    """A backslash is a blank in the leader and the control fields, and braces hold the name of a character."""
    for lines in _paragraphs(_lines(chunks, findings), "=LDR"):
        fields = []
        for tag, content in (_parts(_MARCMAKER_LINE, line) for line in lines):
            text = content.replace("$", SUBFIELD_START) if "$" in content else content.replace("\\", " ")
            fields.append((tag, with_references(_MNEMONIC.sub(_character, text))))
        yield ListedRecord(fields)


def read_yaz(chunks: Iterable[bytes], findings: Findings) -> Iterator[ListedRecord]:
    """The first line is the leader, and a subfield's code has a blank on either side."""
    for leader, *lines in _paragraphs(_lines(chunks, findings)):
        if _YAZ_LINE.fullmatch(leader.lstrip()):
            raise MalformedRecordError(f"it starts with {quoted(leader)}, and not with a leader")
        fields = (_parts(_YAZ_LINE, line) for line in lines)
        yield ListedRecord([("LDR", leader), *((tag, _YAZ_SUBFIELD.sub("\x1f\\1", text)) for tag, text in fields)])


def _lines(chunks: Iterable[bytes], findings: Findings) -> Iterator[str]:
    return (line if line.strip() else "" for _, text in read_blocks(chunks, findings) for line in text.split("\n")[:-1])


def _paragraphs(lines: Iterable[str], start: str = "\n") -> Iterator[list[str]]:
    """Yield the lines of each record. It ends at a blank line, or before a line with this start."""
    record: list[str] = []
    for line in lines:
        if record and (not line or line.startswith(start)):
            yield record
            record = []
        record += [line] if line else []
    if record:
        yield record


def _parts(form: re.Pattern[str], line: str) -> tuple[str, str]:
    if not (match := form.fullmatch(line)):
        raise MalformedRecordError(f"the line {quoted(line)} is no field")
    return match[1], match[2] or ""


def _character(mnemonic: re.Match[str]) -> str:
    """An accent stands before its letter. Most other names are those of HTML."""
    name, letter = mnemonic.groups()
    if name in _ACCENTS:
        return unicodedata.normalize("NFC", letter + chr(_ACCENTS[name]))
    return html5.get(name + ";", f"{{{name}}}") + letter
