"""Telling from the first bytes whether this is BEACON text, BEACON XML, or something else."""

import re

from ..model.findings import Findings
from ..model.text import quoted
from .compression import ZIP_MARK
from .decoding import HEAD_SIZE

ENVELOPE_ROOTS = OAI, SRU = "OAI-PMH", "searchRetrieveResponse"
"""The roots of a server's saved answer, which wraps records of any kind."""

_SIGNATURES = {
    ZIP_MARK: "a workbook, for 'beacon2rdf extract', or a ZIP archive that is cut off",
    b"\xd0\xcf\x11\xe0": "an Office document; use 'beacon2rdf extract' for a workbook",
    b"%PDF-": "a PDF document",
    b"{\\rtf": "an RTF document; save it as plain text",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive; unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive; unpack it first",
    b"Rar!\x1a": "a RAR archive; unpack it first",
    **dict.fromkeys([b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\0", b"MM\0*"], "a picture"),
}
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_HEADER = re.compile(rb'"?#\s*[A-Za-z]{4}')
_FORMAT_NEARBY = re.compile(rb"(?:[^\r\n]*+[\r\n]++){1,5}?\s*#\s*FORMAT\b", re.IGNORECASE)
_PAGE = re.compile(rb"<!doctype html|<html\b", re.IGNORECASE)
_PROLOGUE = re.compile(rb"(?:\s++|<\?.*?\?>|<!--.*?-->)*+", re.DOTALL)
_DOCTYPE = re.compile(rb"\A<!DOCTYPE[^>\[]*+(?:\[.*?\]\s*)?>" + _PROLOGUE.pattern, re.DOTALL)
_RDF = re.compile(rb"@prefix\s|@base\s|(?:PREFIX|BASE) (?:\S*: *)?<|<[a-z]+:[^<>\s]+>\s+(?:<|a\s)|<rdf:RDF\b")
_ELEMENT = re.compile(rb"<(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>]")
_ISO_2709 = re.compile(rb"(?:\xef\xbb\xbf)?\s*[0-9]{5}.{7}[0-9]{5}.{7}(?:\w{3}[0-9]{9})++(?:\x1e|\w{0,11}\Z)")
_JSON = re.compile(rb'\[?\s*\{\s*["}]')


def is_xml(head: bytes, findings: Findings) -> bool:
    """Whether a dump is in XML and not in text. What is no dump at all is refused."""
    start, content = _past_prologue(head)
    element = _ELEMENT.match(content)
    if element and element[1] == b"beacon":
        return True
    if looks := looks_like(head):
        raise findings.refusal("not-beacon", f"this is not a BEACON dump: it looks like {looks}")
    return start.startswith((b"<?xml", b"<!")) and not _FORMAT_NEARBY.match(start)


def is_iso2709(head: bytes) -> bool:
    """Whether the bytes start with the leader and the directory of a binary MARC record."""
    return _ISO_2709.match(head) is not None


def is_tar(head: bytes) -> bool:
    return head[257:].startswith((b"ustar\0", b"ustar  \0"))


def has_beacon_header(head: bytes) -> bool:
    return re.match(rb"#(?:FORMAT|PREFIX|TARGET):|<beacon\b", _past_prologue(head)[1]) is not None


def has_dump_fields(head: bytes) -> bool:
    """Whether a file that may be a plain list with comments is a dump, even if other fields come first."""
    return has_beacon_header(head) or re.search(rb"(?m)^#(?:FORMAT|PREFIX|TARGET)[: \t]", head) is not None


def _past_prologue(head: bytes) -> tuple[bytes, bytes]:
    """Return the bytes from the first character on, and those after any XML declaration and comments."""
    start = head.removeprefix(b"\xef\xbb\xbf").lstrip()
    return start, _PROLOGUE.sub(b"", start, count=1)


def looks_like(head: bytes) -> str | None:
    """Return words for what the bytes look like, if that is neither a dump nor any other plain list."""
    start, content = _past_prologue(head)
    if not start and len(head) < HEAD_SIZE:
        return "an empty file, as a failed download or export leaves it"
    for signature, kind in _SIGNATURES.items():
        if head.startswith(signature):
            return kind
    if is_tar(head):
        return "a tar archive; unpack it first"
    if head.startswith(b"RIFF") and head[8:12] == b"WEBP":
        return "a picture"
    if is_iso2709(head):
        return "MARC records; 'beacon2rdf extract' makes a dump of them"
    if _HEADER.match(start):
        return None
    if len(_CONTROLS.findall(head)) > len(head) // 25:
        return "binary data"
    if _PAGE.match(content):
        return "an HTML page; check that the URL leads to the dump itself"
    if _FORMAT_NEARBY.match(start):
        return None
    if _RDF.match(content):
        return "RDF; 'beacon2rdf extract' makes a dump of that"
    if element := _ELEMENT.match(content):
        return f"HTML or XML that starts with {quoted(element[1].decode())}, such as a server's error page"
    return "JSON, such as a server's error message" if _JSON.match(start) else None


def root_element(head: bytes) -> str:
    """The local name of an XML document's root, if the first bytes reach it."""
    element = _ELEMENT.match(_DOCTYPE.sub(b"", _past_prologue(head)[1], count=1))
    return element[1].decode() if element else ""


def uses_namespace(head: bytes, namespace: str) -> bool:
    """Whether an element in the first bytes is in the namespace. That it is declared says nothing."""
    address = re.escape(namespace.partition("//")[2].removeprefix("www.")).encode()
    prefixes = re.findall(rb"""xmlns:([\w.-]+)\s*=\s*["'][^"']*""" + address, head)
    as_default = rb"""<[\w.-]+\s[^<>]*?xmlns\s*=\s*["'][^"']*""" + address
    return any(b"<%b:" % prefix in head for prefix in prefixes) or bool(re.search(as_default, head))
