"""What a server says when it fails, cut down to the cause."""

import html
import json
import re
from contextlib import suppress

REPEATED_REQUEST = re.compile(r"SPARQL-(?:QUERY: queryStr|UPDATE: updateStr)=")
"""Blazegraph, and so Wikidata, starts an error like this, even in the middle of an answer. A stack trace follows."""

_JAVA_CLASS = r"(?:[a-z]\w*+\.)++[\w$]*(?:Exception|Error)\b"
_EXCEPTION = re.compile(rf"^(?:Caused by: )?({_JAVA_CLASS}.*)", re.MULTILINE)
_WRAPPERS = re.compile(rf"(?:{_JAVA_CLASS}: )+(?={_JAVA_CLASS})")
_LONGEST = 300


def server_message(body: str) -> str:
    """The gist of an error page."""
    with suppress(ValueError, KeyError, TypeError, RecursionError):
        # QLever repeats the query before it says what is wrong.
        body = str(json.loads(body)["exception"])
    if REPEATED_REQUEST.search(body) and (cause := java_cause(body)):
        return cause
    if re.search(r"<(?:html|body|title|h1)\b", body, re.IGNORECASE):
        body = html.unescape(re.sub(r"(?is)<(script|style)\b.*?(?:</\1>|$)|<[^<>]*>?", " ", body))
    return " ".join(body.split())[:_LONGEST]


def java_cause(text: str) -> str:
    """Return the innermost exception of a stack trace, or "" if there is none."""
    exceptions: list[str] = _EXCEPTION.findall(text)
    return " ".join(_WRAPPERS.sub("", exceptions[-1][: 20 * _LONGEST]).split())[:_LONGEST] if exceptions else ""
