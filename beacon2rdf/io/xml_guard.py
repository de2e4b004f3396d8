"""A second pair of eyes on XML that pyoxigraph parses: it takes a cut-off document for a whole one."""

import re
from collections.abc import Iterable, Iterator
from xml.parsers import expat

_REFERENCE = re.compile(r"&(?!#|amp;)")


def well_formed(chunks: Iterable[bytes], parser: "expat.XMLParserType | None" = None) -> Iterator[bytes]:
    """Pass the bytes on once they have been checked. Raises SyntaxError, as the parser behind it does."""
    parser = parser or expat.ParserCreate()

    def check_entity(name: str, is_parameter: bool, value: str | None, *_: object) -> None:
        # Ontologies abbreviate namespaces with entities. Only those built from others can explode.
        if value is None or _REFERENCE.search(value):
            raise SyntaxError(f"the entity {name} is external, or is built from entities")

    parser.EntityDeclHandler = check_entity
    try:
        for chunk in chunks:
            parser.Parse(chunk)
            yield chunk
        parser.Parse(b"", True)
    except expat.ExpatError as error:
        cause = "the document ends too early" if "no element found" in str(error) else expat.ErrorString(error.code)
        raise SyntaxError(cause, ("", error.lineno, 0, "")) from None
