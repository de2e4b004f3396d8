"""The XML files among the inputs: TEI, or any XML whose records the user names."""

import os
from typing import Any

from ..bulk.spool import Spool
from ..io.xml_parsing import XML_ID
from ..model.errors import DumpError
from ..model.findings import Findings
from ..model.text import listing, quoted
from .catalogues.editions import Edition
from .catalogues.formats import CMIF, TEI
from .input_file import InputFile
from .records.record_set import RecordSet
from .records.trees.forest import Forest
from .records.trees.record_finding import find_records
from .records.trees.tei import OWN_NAMES, TeiRegister, identifiers_of
from .records.trees.xml import NamedElements, RecordScanner, RecordTest, TreeWriter, XmlFile
from .request import Request


class XmlReaders:
    """What has been read so far of the XML files."""

    def __init__(self, spool: Spool[Any], request: Request) -> None:
        self._request = request
        self._scanner = RecordScanner(request)
        self._entries, self._elements = Forest(spool), Forest(spool)
        self._register = TeiRegister(self._entries, request)
        self._writer = TreeWriter(self._elements, request)
        self._is_named = NamedElements(request.records)
        self._has_tei = False
        self._wants_documents = request.records in (*TEI.names, *CMIF.names)
        self._edition = Edition(spool, request)

    def add(self, file: InputFile) -> None:
        if file.folder and os.path.realpath(file.content.name) in self._scanner.included:
            return
        xml = XmlFile(file.content.chunks, file.was_recoded, file.findings, file.folder)
        if file.is_tei and (self._wants_documents or self._request.records in (None, *OWN_NAMES)):
            self._add_tei(xml)
            return
        for record in self._scanner.records(xml, self._is_named):
            self._writer.add_record(record)
        if not self._request.records:
            raise self._where_are_the_records(file.findings)

    @property
    def edition(self) -> Edition | None:
        """The TEI files, if they are to be read as documents: because the user says so, or for want of a register."""
        lacks_register = not (self._entries.files or self._register.lacks_ids or self._request.records)
        return self._edition if self._has_tei and (self._wants_documents or lacks_register) else None

    def record_sets(self, may_be_empty: bool) -> list[RecordSet]:
        self._entries.flush()
        self._elements.flush()
        sets: list[RecordSet] = [*find_records(self._elements, self._request)] if self._elements.files else []
        is_needed = not (sets or may_be_empty)
        if self._entries.files or (self._has_tei and is_needed):
            sets.append(self._register.records())
        elif is_needed:
            raise self._where_are_the_records(self._request.findings)
        return sets

    def _add_tei(self, file: XmlFile) -> None:
        self._has_tei = True
        is_entry: RecordTest = self._register.is_entry
        may_be_a_document = self._wants_documents or not (self._entries.files or self._request.records)
        if may_be_a_document:
            kept = self._edition.keep(file)
            file, is_entry = kept.first_reading(), kept.observing(is_entry)
        for entry in self._scanner.records(file, is_entry):
            if self._wants_documents:
                identifiers = identifiers_of(entry.element, self._request)
                self._edition.add_entry(entry.element.get(XML_ID, ""), entry.file, identifiers)
            else:
                self._register.add(entry)

    def _where_are_the_records(self, findings: Findings) -> DumpError:
        counts, told = self._is_named.counts, self._request.records
        if told:
            message = f"--records names {quoted(told)}, but the elements are {listing(counts)}"
            return findings.refusal("no-usable-links", message)
        likeliest = next((name for name, count in counts.items() if count > 1), next(iter(counts)))
        cure = f"name the element of a record, as in --records {likeliest}. There are {listing(counts)}"
        return findings.refusal("unreadable", f"this is XML of no known kind; {cure}")
