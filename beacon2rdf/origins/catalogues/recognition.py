"""Telling from its first bytes whether a file is a catalogue, and which reader it needs."""

import re
from typing import Literal

from ...io.file_kinds import is_iso2709, root_element
from .formats import MARC, MARC_AUTHORITY, XML_FORMATS

CatalogueSyntax = Literal["iso2709", "pica", "xml"]

PICA_TAG = r"[0-2][0-9]{2}[A-Z@](?:/[0-9]{2,3})?"
RECORD_NAMES = {name for format in (MARC, MARC_AUTHORITY, *XML_FORMATS) for name in format.names}

_PICA = re.compile(rf"(?:\xef\xbb\xbf)?(?:\s|#.*\n)*+{PICA_TAG} [$\x1f][0-9A-Za-z]".encode())
_CONTAINERS = {"OAI-PMH", "searchRetrieveResponse", "mets", "modsCollection", "lidoWrap", "meiCorpus"}
_KNOWN_ELEMENT = re.compile(rb"<(?:[\w.-]+:)?(?:(?:control|data)field\s[^>]*tag\s*=|(?:mods|ead|lido|mei)[\s>])")
_MARC_NAMESPACE = b"loc.gov/MARC21/slim"


def catalogue_syntax(head: bytes, records: str | None) -> CatalogueSyntax | None:
    """Return the syntax of a catalogue. XML is none if --records names an element that no format has."""
    if is_iso2709(head):
        return "iso2709"
    if _PICA.match(head):
        return "pica"
    root = root_element(head)
    if root.lower() in ("", "html", "rdf") or (records and records not in RECORD_NAMES):
        return None
    if _KNOWN_ELEMENT.search(head) or (root == "collection" and _MARC_NAMESPACE in head):
        return "xml"
    # The `record` of an envelope may hold anything, which is then read as any XML is.
    return "xml" if root in _CONTAINERS and records != "record" else None
