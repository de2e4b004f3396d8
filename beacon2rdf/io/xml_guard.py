"""A second pair of eyes on XML that pyoxigraph parses: it takes a cut-off document for a whole one."""

import re
from collections.abc import Callable, Iterable, Iterator
from xml.parsers import expat

from .nesting import MAX_DEPTH, too_deep

_REFERENCE = re.compile(r"&(?!#|amp;)")


def well_formed(
    chunks: Iterable[bytes],
    name: str,
    handlers: tuple[Callable[[str, dict[str, str]], None], Callable[[str], None], Callable[[str], None]] | None = None,
) -> Iterator[bytes]:
    """Pass the bytes on once they have been checked. Raises SyntaxError, as the parser behind it does.

    The `handlers` hear of start tags, end tags and text.
    """
    parser, depth = expat.ParserCreate(), 0

    def check_entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        # Ontologies abbreviate namespaces with entities. Only those built from others can explode.
        if value is None or _REFERENCE.search(value):
            raise SyntaxError(f"the entity {name} is external, or is built from entities")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        if (depth := depth + 1) > MAX_DEPTH:
            raise too_deep(name, parser.CurrentLineNumber)
        if handlers:
            handlers[0](tag, attributes)

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        if handlers:
            handlers[1](tag)

    parser.EntityDeclHandler, parser.StartElementHandler, parser.EndElementHandler = check_entity, start, end
    parser.CharacterDataHandler = handlers[2] if handlers else None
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
