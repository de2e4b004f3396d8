"""The saved answers of OAI-PMH and SRU servers, which wrap records and say whether more pages follow."""

from collections import Counter
from typing import Any

from ...bulk.repeated_keys import RepeatedKeys
from ...bulk.spool import Spool
from ...io.xml_parsing import Element, local_name
from ...model.findings import Findings
from ...model.text import normalize, plural, quoted

ROOTS = ("OAI-PMH", "searchRetrieveResponse")
ELEMENTS = (
    *("request", "header", "resumptionToken", "error"),
    *("numberOfRecords", "recordPosition", "nextRecordPosition", "startRecord", "diagnostic"),
)
"""The elements of an envelope that say something about its records."""

_KEYS_AT_ONCE = 4096


class Envelopes:
    """What the pages of all answers say, to tell whether a page is missing."""

    def __init__(self, spool: Spool[Any]) -> None:
        self.is_record_deleted = False
        self._announced: list[tuple[str, str, Findings]] = []
        """Each resumptionToken or nextRecordPosition, with its element and its file."""
        self._answered: Counter[str] = Counter()
        self._continued: dict[str, Findings] = {}
        """The tokens that pages were asked for with."""
        self._records = 0
        self._list_size = 0
        self._sru_size: tuple[int, Findings] | None = None
        self._page_start = ""
        self._identifiers, self._waiting = RepeatedKeys(spool), list[str]()

    def read(self, element: Element, findings: Findings) -> None:
        """Take note of one of the `ELEMENTS`."""
        name, text = local_name(element), (element.text or "").strip()
        if name in ("error", "diagnostic"):
            cause = normalize(" ".join([element.get("code", ""), *map(str, element.itertext())]))
            message = f"this is a server's error answer, {quoted(cause)}; correct the request, and fetch it again"
            raise findings.refusal("no-usable-links", message)
        if name == "header":
            self._read_header(element)
        elif name == "request" and (token := element.get("resumptionToken", "").strip()):
            self._answered[token] += 1
            self._continued[token] = findings
        elif name == "resumptionToken":
            self._list_size = max(self._list_size, _number(element.get("completeListSize", "")))
            self._announced += [(name, text, findings)] if text else []
        else:
            self._read_sru(name, text, findings)

    def count_record(self) -> None:
        """Count a record of an SRU answer. OAI-PMH's are counted by their headers."""
        self._records += 1

    def end_page(self) -> None:
        self._page_start, self.is_record_deleted = "", False

    def report(self, findings: Findings) -> None:
        """Report pages that are missing, and records that stand on several pages."""
        self._identifiers.add(self._waiting)
        repeated, example = self._identifiers.count()
        if repeated:
            message = f"{plural(repeated, 'record')}, such as {quoted(example)}, came twice or more, and each counts"
            findings.add("duplicate", f"{message}; harvest into an empty folder")
        if gap := self._gap():
            file_findings, message = gap
            file_findings.add("maybe-incomplete", f"{message}; fetch all pages, and name their folder")

    def _read_header(self, header: Element) -> None:
        self.is_record_deleted = header.get("status") == "deleted"
        self._records += 1
        self._waiting += filter(None, [(header.findtext("{*}identifier") or "").strip()])
        if len(self._waiting) >= _KEYS_AT_ONCE:
            self._identifiers.add(self._waiting)
            self._waiting = []

    def _read_sru(self, name: str, text: str, findings: Findings) -> None:
        if name == "numberOfRecords" and _number(text) > (self._sru_size[0] if self._sru_size else 0):
            self._sru_size = _number(text), findings
        elif name == "nextRecordPosition" and 0 < _number(text) <= (self._sru_size[0] if self._sru_size else 1e99):
            self._announced.append((name, text, findings))
        elif name in ("recordPosition", "startRecord") and not self._page_start:
            self._page_start = text
            self._answered[text] += 1

    def _gap(self) -> tuple[Findings, str] | None:
        """Return the file and the words for the first sign that a page is missing."""
        announced = Counter(token for _, token, _ in self._announced)
        size = self._sru_size[0] if self._sru_size else self._list_size
        # Not every server repeats the token that it was asked with.
        is_complete_by_count = not self._answered and 0 < size <= self._records
        for name, token, findings in self._announced:
            if announced[token] > self._answered[token] and not is_complete_by_count:
                return findings, f"no page answers the {name} {quoted(token)}"
        for token, findings in self._continued.items():
            if token not in announced:
                return findings, f"the page before the resumptionToken {quoted(token)} is missing"
        if self._sru_size and self._records < size:
            return self._sru_size[1], f"the search found {plural(size, 'record')}, and the pages hold {self._records:,}"
        return None


def _number(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 20 else 0
