"""Any XML to trees: the elements that are records are read one by one, and the rest is dropped as it passes."""

import os
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path as FilePath
from typing import NamedTuple

from ....io.decoding import to_utf8
from ....io.file_kinds import ENVELOPE_ROOTS
from ....io.inputs import open_input
from ....io.xml_parsing import XML_ID, Element, XmlParser, drop_previous, empty, local_name
from ....model.findings import Findings
from ....model.text import normalize, quoted
from ...envelopes import READ_WHOLE, Envelopes
from ...notes import DELETED
from ...request import Request
from ..paths import Path, dotted, ends_in
from .audience import keep_public
from .forest import Forest, Place
from .prefix_definitions import PrefixDefinitions
from .xinclude import INCLUDE_TAGS, MOST_IN_RECORD, Inclusion, resolve_include

LONGEST_TEXT = 8 << 20


class XmlFile(NamedTuple):
    """An open XML document."""

    chunks: Iterator[bytes]
    is_utf8: bool
    findings: Findings
    folder: FilePath | None
    """The folder that its includes must stay in; None if it is no local file."""


class XmlRecord(NamedTuple):
    """A record's element, which is whole until the next record is asked for."""

    element: Element
    line: int
    file: str


RecordTest = Callable[[Element, Sequence[str]], bool]
"""Takes an element that has just started, and the names from the root down to it."""


class RecordScanner:
    """Finds the records in XML files, and follows their includes."""

    def __init__(self, request: Request, pages: Envelopes) -> None:
        self._pages = pages
        self._prefixes = PrefixDefinitions(request.sources)
        self.included: set[str] = set()
        """The real paths of the files that were read through an include."""
        self._request = request
        self._with_records: set[tuple[str, str | None]] = set()
        self._names: list[str] = []
        self._open_files: list[str] = []
        self._open_records = 0
        self._includes_in_record = 0
        self._last_ended: Element | None = None

    def records(self, file: XmlFile, is_record: RecordTest, only_id: str | None = None) -> Iterator[XmlRecord]:
        """Yield the records of a file. A record inside another comes first, and is no part of the outer one."""
        real_path = os.path.realpath(file.findings.file)
        if not self._open_files:
            self._prefixes.rules.clear()
        self._open_files.append(real_path)
        for record in self._scan(file, is_record, only_id):
            self._with_records.add((real_path, only_id))
            yield record
        self._open_files.pop()

    def _scan(self, file: XmlFile, is_record: RecordTest, only_id: str | None) -> Iterator[XmlRecord]:
        records: list[XmlRecord] = []
        finished: Element | None = None
        for line, event, element in _events(file, only_id):
            if element.tag in INCLUDE_TAGS:
                yield from self._include(element, file, is_record, line)
            elif event == "start":
                self._names.append(local_name(element))
                self._start(element, file.findings, line)
                if is_record(element, self._names):
                    records.append(XmlRecord(element, line, file.findings.file))
                    self._open_records += 1
            else:
                self._names.pop()
                self._last_ended = element
                record = records.pop() if records and records[-1].element is element else None
                if record and self._counts(element):
                    yield record
                if self._pages.is_in_page:
                    self._pages.read(element, file.findings)
                if record:
                    self._open_records -= 1
                    empty_record(element, finished)
                    finished = element
                if not self._open_records and not (self._pages.is_in_page and self._names[-1] in READ_WHOLE):
                    self._includes_in_record = 0
                    element.clear()
                    drop_previous(element)

    def _start(self, element: Element, findings: Findings, line: int) -> None:
        name = self._names[-1]
        if name in ENVELOPE_ROOTS:
            self._pages.start_page(name)
        elif name == "prefixDef":
            self._prefixes.add(element, findings, line)
        elif self._prefixes.rules:
            self._prefixes.expand(element)

    def _counts(self, record: Element) -> bool:
        notes = self._request.notes
        if self._pages.is_record_deleted:
            notes.left_out[DELETED] += 1
            return False
        self._pages.identify(record)
        return "ead" not in (*self._names, local_name(record)) or keep_public(record, notes)

    def _include(self, include: Element, file: XmlFile, is_record: RecordTest, line: int) -> Iterator[XmlRecord]:
        """Read the included file. Inside a record, put its content in the place of the include."""
        inclusion = resolve_include(include, file.folder, self._open_files, file.findings, line)
        self._includes_in_record += 1
        if self._includes_in_record > MOST_IN_RECORD and self._open_records:
            raise file.findings.refusal("too-large", f"a record has more than {MOST_IN_RECORD:,} includes", line)
        empty(include)
        if self._is_needless(inclusion):
            return
        self.included.add(inclusion.real_path)
        findings = file.findings.of(str(inclusion.path))
        with open_input(inclusion.path, self._request.reading) as opened:
            is_utf8, chunks = to_utf8(
                opened.chunks, inclusion.text_encoding or self._request.reading.encoding, findings
            )
            if inclusion.text_encoding:
                include.text = normalize(b"".join(chunks).decode(), nfkc=False)
                return
            yield from self.records(XmlFile(chunks, is_utf8, findings, file.folder), is_record, inclusion.xml_id)
        if self._open_records and self._last_ended is not None:
            include.append(self._last_ended)
        else:
            self._with_records.add((inclusion.real_path, inclusion.xml_id))

    def _is_needless(self, inclusion: Inclusion) -> bool:
        """Whether the file's records have been read, as when every letter includes the register."""
        if inclusion.text_encoding:
            return not self._open_records
        return not self._with_records.isdisjoint([(inclusion.real_path, None), (inclusion.real_path, inclusion.xml_id)])


def _events(file: XmlFile, only_id: str | None) -> Iterator[tuple[int, str, Element]]:
    """The events of the document, or of one element in it. Of an include only the end is left, without a fallback."""
    wanted: Element | None = None
    include: Element | None = None
    is_inside = only_id is None
    for line, event, element in XmlParser(("start", "end"), file.is_utf8, LONGEST_TEXT, file.findings).events(
        file.chunks
    ):
        if only_id and wanted is None and element.get(XML_ID) == only_id:
            wanted, is_inside = element, True
        if include is None and element.tag in INCLUDE_TAGS:
            include = element
        elif include is element:
            include = None
        if is_inside and include is None:
            yield line, event, element
        if event == "end" and element is wanted:
            is_inside = False
    if only_id and wanted is None:
        raise file.findings.refusal(
            "bad-xml", f"an xi:include asks for the xml:id {quoted(only_id)}, which is not here"
        )


def empty_record(record: Element, previous_record: Element | None) -> None:
    """Empty a record that has been read. The parser still needs its element, but no longer that of the one before."""
    empty(record)
    parent = previous_record.getparent() if previous_record is not None else None
    if parent is not None and previous_record is not None and not (previous_record.tail or "").strip():
        parent.remove(previous_record)


def children(element: Element) -> Iterator[Element]:
    """The child elements, with what was included in the place of each include."""
    for child in element:
        if child.tag in INCLUDE_TAGS:
            yield from children(child)
        elif isinstance(child.tag, str):
            yield child


def plain_text(element: Element) -> str:
    """All text in the element. Parts with nothing between them are separate words; inside running text they are not."""
    gap = "" if (element.text or "").strip() else " "
    return normalize(gap.join(map(str, element.itertext())), nfkc=False)


class TreeWriter:
    """Adds the attributes and the elements of records to a forest."""

    def __init__(
        self, forest: Forest, request: Request, pages: Envelopes, text_of: Callable[[Element], str] = plain_text
    ) -> None:
        self._forest, self._pages = forest, pages
        self._told_names = request.told_names
        self._text_of = text_of
        self._is_told: dict[Path, bool] = {}
        self._file: tuple[str, Place] = "", ()
        forest.lists.add(())

    def start_record(self, record: XmlRecord) -> Place:
        if record.file != self._file[0]:
            self._file = record.file, self._forest.add_file(record.file)
        place = self._forest.new_place(self._file[1])
        self._forest.add_branch((), place, record.line)
        self._pages.claim(self._forest, place[-1])
        return place

    def add_record(self, record: XmlRecord) -> None:
        place = self.start_record(record)
        self.add_content(record.element, (), place, record.line)
        # A record such as <gnd page="17">118540238</gnd> has a text of its own.
        if (record.element.text or "").strip():
            self.add_value(local_name(record.element), self._text_of(record.element), place, record.line)

    def add_value(self, name: str, text: str, record: Place, line: int) -> None:
        self._forest.add_leaf((name,), self._forest.new_place(record), text, line)

    def add_content(self, element: Element, path: Path, place: Place, line: int, without: str = "") -> None:
        forest = self._forest
        for name, value in element.items():
            forest.add_leaf((*path, "@" + str(name).rpartition("}")[2]), forest.new_place(place), str(value), line)
        names: Counter[str] = Counter()
        for child in children(element):
            name = local_name(child)
            names[name] += 1
            child_path, child_place = (*path, name), forest.new_place(place)
            if name != without and self._has_text(child, child_path):
                forest.add_leaf(child_path, child_place, self._text_of(child), line)
            if len(child) or child.attrib:
                forest.add_branch(child_path, child_place, line)
                self.add_content(child, child_path, child_place, line)
        forest.lists.update((*path, name) for name, count in names.items() if count > 1)

    def _has_text(self, element: Element, path: Path) -> bool:
        """Whether the element is a value. One that only holds others is not, unless the user names it."""
        if not len(element) or (element.text or "").strip():
            return True
        if path not in self._is_told:
            self._is_told[path] = any(ends_in(dotted(path), name) for name in self._told_names)
        return self._is_told[path]


class NamedElements:
    """A `RecordTest` for --records. It counts all elements, to tell the user what there is to choose from."""

    def __init__(self, name: str | None) -> None:
        self.counts: Counter[str] = Counter()
        self._near_top: Counter[Path] = Counter()
        self._steps = [step.rpartition(":")[2].casefold() for step in name.split(".")] if name else []

    @property
    def likeliest_record(self) -> str:
        """The first element that is repeated near the top, else the root. One deep down is a part of a record."""
        repeated = (path for path, count in self._near_top.items() if count > self._near_top[path[:1]])
        return next(repeated, next(iter(self._near_top)))[-1]

    def __call__(self, element: Element, names: Sequence[str]) -> bool:
        if names[-1] in self.counts or len(self.counts) < 1000:
            self.counts[names[-1]] += 1
            if len(names) <= 3:
                self._near_top[tuple(names)] += 1
        return bool(self._steps) and [name.casefold() for name in names[-len(self._steps) :]] == self._steps
