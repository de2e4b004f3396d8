"""RDF terms, triples and query results as plain text. Nothing here is checked, so a flaw costs only its own link."""

import re
import string
from typing import Literal, NamedTuple

import pyoxigraph

from ..model.columns import Column, column_to_text
from ..model.vocabulary import term
from ..uris.encoding import is_valid

Statement = tuple[str, str, str, str | None]
"""Subject, predicate, object, and the object's language: "" for an untagged literal, None for a node."""

BLANK = "_:"
"""The start of a blank node's text. No IRI can start so."""
FLAWED = "\ufffe"
"""The mark before an IRI that is relative or malformed, so that it is not taken for a bare identifier."""

_STRING = term("xsd:string")
UNKNOWN_VALUE = "/.well-known/genid/"
_SIMPLE_START = re.compile(r"https?://[a-z0-9.-]++/")
_SIMPLE_CHARACTERS = (string.ascii_letters + string.digits + "._~:/?@!$&'()*+,;=-").encode()


class Term(NamedTuple):
    """An IRI, a literal or a blank node, as in SPARQL's JSON results."""

    value: str
    kind: Literal["uri", "literal", "bnode"]
    language: str = ""
    datatype: str = ""

    @classmethod
    def of(cls, node: object) -> "Term | None":
        """Make a term of one of pyoxigraph's."""
        if type(node) is pyoxigraph.NamedNode:
            return cls(node.value, "uri")
        if type(node) is pyoxigraph.Literal:
            datatype = "" if node.language else node.datatype.value
            return cls(node.value, "literal", node.language or "", "" if datatype == _STRING else datatype)
        # A quoted triple can no more be a link's end than a blank node can.
        return None if node is None else cls(str(node).removeprefix(BLANK), "bnode")


def term_text(node: Term | None) -> str:
    if node is None:
        return ""
    return BLANK + node.value if node.kind == "bnode" else node.value


def marked_nodes(nodes: Column) -> Column:
    """Mark flawed IRIs, and turn Wikidata's "unknown value" into the blank node that it stands for."""
    return nodes if _are_simple_urls(nodes) else list(map(marked_node, nodes))


def _are_simple_urls(nodes: Column) -> bool:
    """Whether a few passes over the joined column show that no node needs a mark."""
    joined = "\n" + column_to_text(nodes)
    if not joined.isascii() or UNKNOWN_VALUE in joined:
        return False
    other_characters = joined.encode().translate(None, _SIMPLE_CHARACTERS)
    first_start = _SIMPLE_START.match(joined, 1)
    if other_characters != b"\n" * len(nodes) or not first_start:
        return False
    return joined.count("\n" + first_start[0]) == len(nodes) or all(map(_SIMPLE_START.match, nodes))


def marked_node(node: str) -> str:
    if UNKNOWN_VALUE in node and "wikidata.org" in node:
        return BLANK + node
    return node if node.startswith(BLANK) or is_valid(node) else FLAWED + node
