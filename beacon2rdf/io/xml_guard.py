"""A check of the XML that pyoxigraph parses, which takes a cut-off document for a whole one."""

import re
from collections.abc import Iterable, Iterator
from xml.parsers import expat

from .nesting_guard import MAX_DEPTH, too_deep

_REFERENCE = re.compile(r"&(?!#|amp;)")


class XmlListener:
    """Hears of a document's tags and text as they are checked. This base class ignores them."""

    def start(self, tag: str, attributes: dict[str, str]) -> None: ...
    def end(self, tag: str) -> None: ...
    def text(self, text: str) -> None: ...


def well_formed(chunks: Iterable[bytes], name: str, listener: XmlListener | None = None) -> Iterator[bytes]:
    """Pass the bytes on once they have been checked. Raises SyntaxError, as the parser behind it does."""
    parser, depth = expat.ParserCreate(), 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        depth += 1
        if depth > MAX_DEPTH:
            raise too_deep(name, parser.CurrentLineNumber)
        if listener:
            listener.start(tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if listener:
            listener.end(tag)

    parser.buffer_text = True
    parser.EntityDeclHandler = _check_entity
    parser.StartElementHandler = start
    parser.EndElementHandler = end
    parser.CharacterDataHandler = listener.text if listener else None
    try:
        for chunk in chunks:
            parser.Parse(chunk)
            yield chunk
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = "the document ends too early" if "no element found" in str(error) else expat.ErrorString(error.code)
        raise SyntaxError(cause, ("", error.lineno, 0, "")) from None
    except LookupError as error:
        raise SyntaxError(str(error)) from None


def _check_entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
    # Ontologies abbreviate namespaces with entities. Only those built from others can explode.
    if value is None or _REFERENCE.search(value):
        raise SyntaxError(f"the entity {name} is external, or is built from entities")
