"""The saved answers of OAI-PMH and SRU servers, which wrap records of any kind and say whether more pages follow."""

import hashlib
from collections import Counter
from dataclasses import dataclass, field
from typing import Any

from lxml import etree

from ..bulk.spool import Spool
from ..io.file_kinds import OAI, SRU
from ..io.xml_parsing import Element, local_name
from ..model.findings import Findings
from ..model.text import normalize, plural, quoted
from .notes import Notes
from .record_versions import RecordVersions

_LISTS = ("ListRecords", "ListIdentifiers", "GetRecord")
ELEMENTS = {
    **dict.fromkeys(["request", "error"], (OAI,)),
    **dict.fromkeys(["numberOfRecords", "nextRecordPosition"], (SRU,)),
    **dict.fromkeys(["header", "recordPosition", "recordIdentifier"], ("record",)),
    "record": (*_LISTS, "records", SRU),
    "resumptionToken": _LISTS,
    "startRecord": ("echoedSearchRetrieveRequest",),
    "diagnostic": ("diagnostics", "recordData", SRU),
}
"""The elements of an envelope that say something about its records, each with its possible parents."""
EMPTY_LIST = "the server's list is empty (noRecordsMatch); check the request"
READ_WHOLE = ("header", "diagnostic")

_NUMBER_FIELDS = ("{*}controlfield[@tag='001']", "{*}datafield[@tag='003@']/{*}subfield")


@dataclass
class _Page:
    """What is known of the page that is being read."""

    root: str = ""
    start: str = ""
    records: int = 0
    diagnostics: list[str] = field(default_factory=list)


@dataclass
class _Entry:
    """What is known of the envelope's record that is being read."""

    identifier: str = ""
    date: str = ""
    is_deleted: bool = False
    is_diagnostic: bool = False
    position: str = ""
    digests: str = ""


class Envelopes:
    """What the pages of all answers say: whether one is missing, and which version of a record counts."""

    def __init__(self, spool: Spool[Any]) -> None:
        self.serial = 0
        """The number of the envelope's record that is being read."""
        self.has_empty_list = False
        self._page, self._entry = _Page(), _Entry()
        self._versions = RecordVersions(spool)
        self._is_second_reading = False
        self._announced: list[tuple[str, str, Findings]] = []
        """Each resumptionToken or nextRecordPosition, with its element and its file."""
        self._answered: Counter[str] = Counter()
        self._continued: dict[str, Findings] = {}
        """The tokens that pages were asked for with."""
        self._size: tuple[int, Findings] | None = None
        """The most records that a page announces."""

    @property
    def is_in_page(self) -> bool:
        return bool(self._page.root)

    @property
    def is_record_deleted(self) -> bool:
        return self._entry.is_deleted

    def start_page(self, root: str) -> None:
        self._page, self._entry = _Page(root), _Entry()

    def read_again_from(self, serial: int) -> None:
        """Prepare for a page that has been read before."""
        self.serial, self._is_second_reading = serial, True

    def read(self, element: Element, findings: Findings) -> None:
        """Take note of an element of a page that has ended, if it is the envelope's."""
        name, parent = local_name(element), element.getparent()
        if name == self._page.root:
            self._end_page(findings)
        elif parent is None or local_name(parent) not in ELEMENTS.get(name, ()):
            return
        elif name == "record":
            self._end_record()
        elif name == "header":
            self._read_header(element)
        elif not self._is_second_reading:
            self._read_remark(name, element, findings)

    def identify(self, record: Element) -> None:
        """Tell an SRU record by its content, since the envelope need not name it."""
        if self._page.root != SRU:
            return
        if number := next(filter(None, map(record.findtext, _NUMBER_FIELDS)), None):
            agency, date = (record.findtext(f"{{*}}controlfield[@tag='{tag}']") or "" for tag in ("003", "005"))
            self._entry.identifier, self._entry.date = normalize(f"{agency} {number}"), normalize(date)
            return
        self._entry.digests += hashlib.sha256(etree.tostring(record, with_tail=False)).hexdigest()[:32]

    def claim(self, owner: object, number: int) -> None:
        """Note that the owner has a record of this number from the envelope's present one."""
        if self.is_in_page:
            self._versions.claim(owner, self.serial, number)

    def outdated_of(self, owner: object, notes: Notes) -> set[int]:
        """Return the owner's numbers of the records that a later version has replaced or deleted."""
        numbers = self._versions.outdated_of(owner)
        notes.left_out["record", "replaced or deleted by a later version"] += len(numbers)
        return numbers

    def report(self) -> None:
        """Report a page that is missing."""
        if gap := self._gap():
            findings, message = gap
            findings.add("maybe-incomplete", f"{message}; fetch all pages, and name their folder")

    def _read_header(self, header: Element) -> None:
        identifier, date = (normalize(header.findtext("{*}" + name) or "") for name in ("identifier", "datestamp"))
        self._entry = _Entry(identifier, date, is_deleted=header.get("status") == "deleted")

    def _end_record(self) -> None:
        entry = self._entry
        if not (self._is_second_reading or entry.is_diagnostic):
            by_content = entry.digests and f"{entry.position} {entry.digests}"
            self._versions.add(entry.identifier or by_content or f"#{self.serial}", entry.date, self.serial)
            self._page.records += 1
        self.serial, self._entry = self.serial + 1, _Entry()

    def _end_page(self, findings: Findings) -> None:
        """SRU's diagnostics are fatal if they come in the place of all records."""
        page, self._page = self._page, _Page()
        for cause in page.diagnostics:
            if not page.records:
                raise _error_answer(cause, findings)
            findings.add("maybe-incomplete", f"the server has sent records, but also says {quoted(cause)}")

    def _read_remark(self, name: str, element: Element, findings: Findings) -> None:
        text = (element.text or "").strip()
        if name == "error" and element.get("code") == "noRecordsMatch":
            self.has_empty_list = True
        elif name == "error":
            raise _error_answer(_cause(element), findings)
        elif name == "diagnostic":
            self._page.diagnostics.append(_cause(element))
            self._entry.is_diagnostic = next(element.iterancestors("{*}recordData"), None) is not None
        elif name == "request" and (token := element.get("resumptionToken", "").strip()):
            self._answered[token] += 1
            self._continued[token] = findings
        elif name == "resumptionToken":
            self._announce_size(element.get("completeListSize", ""), findings)
            self._announced += [(name, text, findings)] if text else []
        else:
            self._read_sru(name, text, findings)

    def _read_sru(self, name: str, text: str, findings: Findings) -> None:
        if name == "numberOfRecords":
            self._announce_size(text, findings)
        elif name == "recordIdentifier":
            self._entry.identifier = normalize(text) or self._entry.identifier
        elif name == "nextRecordPosition" and 0 < _number(text) <= (self._size[0] if self._size else 1e99):
            self._announced.append((name, text, findings))
        elif name in ("recordPosition", "startRecord"):
            self._entry.position = text
            if not self._page.start:
                self._page.start = text
                self._answered[text] += 1

    def _announce_size(self, text: str, findings: Findings) -> None:
        if _number(text) > (self._size[0] if self._size else 0):
            self._size = _number(text), findings

    def _gap(self) -> tuple[Findings, str] | None:
        """Return the file and the words for the first sign that a page is missing."""
        announced = Counter(token for _, token, _ in self._announced)
        size, records = self._size[0] if self._size else 0, self._versions.distinct()
        # Not every server repeats the token that it was asked with.
        is_complete_by_count = not self._answered and 0 < size <= records
        for name, token, findings in self._announced:
            if announced[token] > self._answered[token] and not is_complete_by_count:
                return findings, f"no page answers the {name} {quoted(token)}"
        for token, findings in self._continued.items():
            if token not in announced:
                return findings, f"the page before the resumptionToken {quoted(token)} is missing"
        if self._size and records < size:
            return self._size[1], f"the server announces {plural(size, 'record')}, and the pages hold {records:,}"
        return None


def _cause(error: Element) -> str:
    return normalize(" ".join([error.get("code", ""), *map(str, error.itertext())]))


def _error_answer(cause: str, findings: Findings) -> Exception:
    message = f"this is a server's error answer, {quoted(cause)}; correct the request, and fetch it again"
    return findings.refusal("no-usable-links", message)


def _number(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 20 else 0
