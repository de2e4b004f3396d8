"""XML as a stream of elements with their lines: no entities, no DTD and no network."""

import re
from collections.abc import Iterator
from itertools import chain
from typing import Any, Literal

from lxml import etree

from ..model.findings import Findings

Element = etree._Element


def xml_events(
    chunks: Iterator[bytes],
    events: tuple[Literal["start", "end"], ...],
    is_utf8: bool,
    longest_gap: int,
    findings: Findings,
) -> Iterator[tuple[int, str, Element]]:
    """The caller keeps the tree small. `longest_gap` is the most bytes between two events."""
    options: dict[str, Any] = dict.fromkeys(["no_network", "remove_comments", "remove_pis"], True)
    options.update(resolve_entities=False, load_dtd=False, collect_ids=False)
    parser = etree.XMLPullParser(events=events, encoding="utf-8" if is_utf8 else None, **options)
    # libxml2 numbers elements only up to line 65,535, so the parser is fed by lines and we count them.
    line, unparsed, is_first = 1, 0, True
    try:
        for piece in chain.from_iterable(chunk.splitlines(keepends=True) for chunk in chunks):
            parser.feed(piece)
            unparsed += len(piece)
            for event, element in parser.read_events():
                assert isinstance(element, Element)
                if is_first:
                    _refuse_entities(element, line, findings)
                yield line, event, element
                is_first, unparsed = False, 0
            if unparsed > longest_gap:
                message = f"more than {longest_gap >> 20} MiB of XML without a new element; check the file"
                raise findings.refusal("too-large", message, line)
            line += piece.endswith(b"\n")
        parser.close()
    except etree.XMLSyntaxError as error:
        cause = re.sub(r",? line \d+, column \d+.*", "", error.msg.replace("\n", " "))
        cure = "name its encoding with --encoding" if "ncoding" in cause else "correct it or get the file again"
        raise findings.refusal("bad-xml", f"the XML is malformed: {cause}; {cure}", error.lineno or line) from None
    if is_first:
        raise findings.refusal("bad-xml", "the XML has no element; get the file again", line)


def drop_previous(element: Element) -> None:
    while (previous := element.getprevious()) is not None and (parent := element.getparent()) is not None:
        parent.remove(previous)


def _refuse_entities(root: Element, line: int, findings: Findings) -> None:
    document = root.getroottree().docinfo
    if (dtd := document.internalDTD) is not None and dtd.entities():  # type: ignore[attr-defined]
        raise findings.refusal("bad-xml", "the DOCTYPE declares entities, which are never expanded; remove it", line)
