"""XML as a stream of elements with their lines: no entities, no DTD and no network."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Literal

from lxml import etree

from ..model.findings import Findings
from .nesting_guard import too_deep

Element = etree._Element
XmlEvent = tuple[int, str, Element]
"""The line, "start" or "end", and the element."""

XML_ID = "{http://www.w3.org/XML/1998/namespace}id"


class XmlParser:
    """A pull parser that knows the line of each event. The caller keeps the tree small.

    It is fed line by line, since libxml2 numbers elements only up to line 65,535.
    """

    def __init__(
        self,
        events: tuple[Literal["start", "end"], ...],
        is_utf8: bool,
        longest_gap: int,
        findings: Findings,
        tags: list[str] | None = None,
    ) -> None:
        """`longest_gap` is the most bytes between two events.

        With `tags`, only those give events, and lines are rough.
        """
        options: dict[str, Any] = dict.fromkeys(["no_network", "remove_comments", "remove_pis"], True)
        options.update(resolve_entities=False, load_dtd=False, collect_ids=False, tag=tags)
        self._parser = etree.XMLPullParser(events=events, encoding="utf-8" if is_utf8 else None, **options)
        self._is_fed_by_line = not tags
        self._longest_gap = longest_gap
        self._findings = findings
        self._unparsed = 0
        self._has_root = False
        self.line = 1

    def events(self, chunks: Iterable[bytes]) -> Iterator[XmlEvent]:
        """Yield the events of a whole document."""
        for chunk in chunks:
            yield from self.feed(chunk)
        self.close()

    def feed(self, chunk: bytes) -> Iterator[XmlEvent]:
        with self._explained():
            for piece in chunk.splitlines(keepends=True) if self._is_fed_by_line else [chunk]:
                self._unparsed += len(piece)
                try:
                    self._parser.feed(piece)
                except etree.XMLSyntaxError:
                    # What stands before the fault tells the reader how far it got.
                    yield from self._waiting_events()
                    raise
                yield from self._waiting_events()
                if self._unparsed > self._longest_gap:
                    message = f"more than {self._longest_gap >> 20} MiB of XML without a new element; check the file"
                    raise self._findings.refusal("too-large", message, self.line)
                self.line += piece.count(b"\n")

    def skip(self, lines: int) -> None:
        """Pass over lines between two elements."""
        with self._explained():
            self._parser.feed(b"\n" * lines)
        self.line += lines

    def close(self) -> None:
        with self._explained():
            self._parser.close()
        if not self._has_root and self._is_fed_by_line:
            raise self._findings.refusal("bad-xml", "the XML has no element; get the file again", self.line)

    def _waiting_events(self) -> Iterator[XmlEvent]:
        for event, element in self._parser.read_events():
            assert isinstance(element, Element)
            if not self._has_root:
                _refuse_entities(element, self.line, self._findings)
            self._has_root, self._unparsed = True, 0
            yield self.line, event, element

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
        except etree.XMLSyntaxError as error:
            if "Excessive depth" in error.msg:
                raise too_deep(self._findings.file, self.line) from None
            cause = re.sub(r",? line \d+, column \d+.*", "", error.msg.replace("\n", " "))
            cure = "name its encoding with --encoding" if "ncoding" in cause else "correct it or get the file again"
            message = f"the XML is malformed: {cause}; {cure}"
            raise self._findings.refusal("bad-xml", message, error.lineno or self.line) from None


def local_name(element: Element) -> str:
    """The element's name without its namespace; nothing for a reference to an entity."""
    return element.tag.rpartition("}")[2] if isinstance(element.tag, str) else ""


def empty(element: Element) -> None:
    """Remove the element's content and attributes, but not the text that follows it."""
    element.clear(keep_tail=True)  # type: ignore[call-arg]


def drop_previous(element: Element) -> None:
    """Remove the siblings before the element, which the parser no longer needs."""
    parent = element.getparent()
    while parent is not None and (previous := element.getprevious()) is not None:
        parent.remove(previous)


def _refuse_entities(root: Element, line: int, findings: Findings) -> None:
    document = root.getroottree().docinfo
    if (dtd := document.internalDTD) is not None and dtd.entities():  # type: ignore[attr-defined]
        raise findings.refusal("bad-xml", "the DOCTYPE declares entities, which are never expanded; remove it", line)
