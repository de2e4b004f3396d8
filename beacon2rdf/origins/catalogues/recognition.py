"""Telling from its first bytes whether a file is a catalogue, and which reader it needs."""

import re
from typing import Literal

from ...io.file_kinds import ENVELOPE_ROOTS, is_iso2709, root_element, uses_namespace
from .formats import MARC, MARC_AUTHORITY, MEI_NAMESPACE, XML_FORMATS

CatalogueSyntax = Literal["iso2709", "pica", "aleph", "marcmaker", "yaz", "json", "xml"]

PICA_TAG = r"[0-2][0-9]{2}[A-Z@](?:/[0-9]{2,3})?"
RECORD_NAMES = {name for format in (MARC, MARC_AUTHORITY, *XML_FORMATS) for name in format.names}
OWN_ROOTS = {"mets", "mods", "modsCollection", "lido", "lidoWrap", "ead", "mei", "meiCorpus"}

_TEXT_STARTS: dict[CatalogueSyntax, str] = {
    "pica": rf"(?:\s|#.*\n)*+{PICA_TAG} [$\x1f][0-9A-Za-z]",
    "aleph": r"\s*[0-9]{9} \w{3}.. [A-Z] ",
    "marcmaker": r"\s*=(?:LDR|00[0-9])  ",
    "yaz": r"\s*[0-9 ]{5}[a-z ][a-z].{13,17}\r?\n[0-9]{3} ",
}
_TEXT_SYNTAXES = {syntax: re.compile(rf"(?:\xef\xbb\xbf)?{start}".encode()) for syntax, start in _TEXT_STARTS.items()}
_MARC_JSON = re.compile(
    rb'"(?:fields|controlfield|datafield)"\s*:\s*\[\s*\{\s*"(?:[0-9]{3}|tag|ind1?|subfields?|data|value)"'
)
_OF_MARC_ALONE = re.compile(rb'"(?:leader|ind1?|subfields?)"\s*:')
_KNOWN_ELEMENT = re.compile(rb"<(?:[\w.-]+:)?(?:(?:control|data)field\s[^>]*tag\s*=|(?:mods|ead|lido|mei)[\s>])")
_COMMON_ROOTS = {"collection": "http://www.loc.gov/MARC21/slim", "work": MEI_NAMESPACE}
"""The roots whose name says nothing without its namespace."""


def catalogue_syntax(head: bytes, records: str | None) -> CatalogueSyntax | None:
    """Return the syntax of a catalogue. XML and JSON are none if --records names what no format has."""
    if is_iso2709(head):
        return "iso2709"
    if syntax := next((syntax for syntax, start in _TEXT_SYNTAXES.items() if start.match(head)), None):
        return syntax
    root = root_element(head)
    if root.lower() in ("html", "rdf") or (records and records not in RECORD_NAMES):
        return None
    if not root:
        is_json = head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith((b"{", b"["))
        return "json" if is_json and _MARC_JSON.search(head) and _OF_MARC_ALONE.search(head) else None
    if _KNOWN_ELEMENT.search(head) or (root in _COMMON_ROOTS and uses_namespace(head, _COMMON_ROOTS[root])):
        return "xml"
    # The `record` of an envelope may hold anything, which is then read as any XML is.
    return "xml" if root in {*ENVELOPE_ROOTS, *OWN_ROOTS} and records != "record" else None
