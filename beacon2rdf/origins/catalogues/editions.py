"""TEI read as documents: the letters of an edition, which may point into its register, and CMIF.

Whether there is a register is known only at the end, and a letter may come before the entries that it points to. So the
files are put aside while the register is read, and are then read a second time.
"""

import os
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from ...bulk.spool import Spool
from ...io.xml_parsing import XML_ID, Element, local_name
from ...model.findings import Findings
from ...model.text import quoted
from ..envelopes import Envelopes
from ..identifiers import ABSOLUTE
from ..records.trees.tei import is_listed_entry
from ..records.trees.xml import RecordScanner, RecordTest, XmlFile
from ..request import Request
from .catalogue import Catalogue
from .elements import ElementRecord
from .formats import CMIF, TEI
from .record import Record

_UNKNOWN_POINTERS = "pointer", "to no entry of the register"
_TAIL_SIZE = 8192
_AFTER_HEADER = re.compile(rb"</(?:\w+:)?teiHeader>(.*)", re.DOTALL)
_COMMENT = re.compile(rb"<!--.*?-->", re.DOTALL)
_PLAIN_TAG = re.compile(rb"</?(?:\w+:)?(?:TEI|text|body|div|p|ab)\b[^>]*>")


class KeptFile:
    """A TEI file that is put aside as it is read."""

    def __init__(self, file: XmlFile, spool: Spool[Any], first_serial: int) -> None:
        self.first_serial = first_serial
        self._file, self._spool = file, spool
        self._places: list[int] = []
        self._tail = b""
        self._elements: Counter[str] = Counter()

    def first_reading(self) -> XmlFile:
        return self._file._replace(chunks=self._keeping())

    def second_reading(self) -> XmlFile:
        return self._file._replace(chunks=map(self._spool.at, self._places))

    def observing(self, test: RecordTest) -> RecordTest:
        """Return a test that gives the same answers, and counts the documents and letters that it is asked about."""

        def observe(element: Element, names: Sequence[str]) -> bool:
            if names[-1] in (*TEI.names, *CMIF.names):
                self._elements[names[-1]] += 1
            return test(element, names)

        return observe

    @property
    def is_cmif(self) -> bool:
        """Whether the file is nothing but a list of letters. With several, its text may hold a plain remark."""
        letters = self._elements["correspDesc"]
        after_header = _AFTER_HEADER.search(self._tail)
        if not letters or self._elements["TEI"] > 1 or not after_header:
            return False
        text = _PLAIN_TAG.sub(b"", _COMMENT.sub(b"", after_header[1])).strip()
        return not text or (letters > 1 and b"<" not in text)

    def _keeping(self) -> Iterator[bytes]:
        for chunk in self._file.chunks:
            self._places.append(self._spool.append(chunk))
            self._tail = (self._tail + chunk)[-_TAIL_SIZE:]
            yield chunk


class Edition:
    """The TEI files of one extraction, and the identifiers of their register's entries."""

    def __init__(self, spool: Spool[Any], request: Request, pages: Envelopes) -> None:
        self._spool, self._request, self._pages = spool, request, pages
        self._files: list[KeptFile] = []
        self._entries: dict[str, dict[str, list[str]]] = {}
        """For each xml:id, the files that have such an entry, with its identifiers."""

    def keep(self, file: XmlFile) -> KeptFile:
        self._files.append(KeptFile(file, self._spool, self._pages.serial))
        return self._files[-1]

    def add_entry(self, xml_id: str, file: str, identifiers: Sequence[str]) -> None:
        selector = self._request.sources
        own = [found for text in identifiers for found in selector.select(text).identifiers] if selector else []
        self._entries.setdefault(xml_id, {})[file] = own

    def read_into(self, catalogue: Catalogue) -> None:
        scanner = RecordScanner(self._request, self._pages)
        for kept in self._files:
            file = kept.second_reading()
            self._pages.read_again_from(kept.first_serial)
            if not (file.folder and os.path.realpath(file.findings.file) in scanner.included):
                is_cmif = kept.is_cmif if self._request.records is None else self._request.records in CMIF.names
                catalogue.add(self._records(scanner, file, is_cmif), file.findings)

    def _records(self, scanner: RecordScanner, file: XmlFile, is_cmif: bool) -> Iterator[Record]:
        format = CMIF if is_cmif else TEI
        for element, _, name in scanner.records(file, partial(_is_read_apart, format.names)):
            if local_name(element) in format.names:
                yield ElementRecord(element, format, partial(self._resolve, file.findings.of(name)))

    def _resolve(self, findings: Findings, attribute: str, value: str) -> list[str]:
        """Return the identifiers of the entries that `ref="#a register.xml#b"` or `key="a"` points to."""
        if attribute not in ("ref", "key") or not self._entries:
            return []
        return [identifier for pointer in value.split() for identifier in self._identifiers_at(pointer, findings)]

    def _identifiers_at(self, pointer: str, findings: Findings) -> list[str]:
        path, _, xml_id = pointer.rpartition("#")
        # A private prefix, as in psn:a, stands for the register.
        files = self._entries.get(xml_id) or self._entries.get(xml_id.rpartition(":")[2])
        if not files:
            self._request.notes.left_out[_UNKNOWN_POINTERS] += 0 if ABSOLUTE.match(pointer) else 1
            return []
        if not path and findings.file in files:
            return files[findings.file]
        file_name = PurePosixPath(unquote(path)).name
        named = [own for file, own in files.items() if os.path.basename(file) == file_name]  # noqa: PTH119
        first, *others = named or files.values()
        if any(own != first for own in others):
            message = f"{quoted(pointer)} fits entries of several files, and was left out; write the file before the #"
            findings.add("pointer-doubt", message)
            return []
        return first


def _is_read_apart(record_names: Sequence[str], element: Element, names: Sequence[str]) -> bool:
    """Whether an element is a record, or an entry of the register, which mentions nobody."""
    if names[-1] in record_names:
        return True
    # Without an id, a `bibl` is a citation, and a `person` in the header takes part in the document.
    may_be_a_mention = not element.get(XML_ID) and (names[-1] == "bibl" or "teiHeader" in names)
    return is_listed_entry(element, names) and not may_be_a_mention
