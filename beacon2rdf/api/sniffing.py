"""Telling an RDF file from other input."""

from ..io.inputs import file_name
from ..io.outputs import extension_of
from ..origins.graphs.parsing import EXTENSIONS, sniff_syntax


def rdf_syntax(name: str, head: bytes) -> str | None:
    """The extension decides, else the first bytes do."""
    return EXTENSIONS.get(extension_of(file_name(name))) or sniff_syntax(head)
