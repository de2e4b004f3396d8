"""Which file an xi:include means, and whether it may be read."""

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from ....io.xml_parsing import Element
from ....model.findings import Findings
from ....model.text import quoted
from ....uris.encoding import looks_like_uri

INCLUDE_TAGS = {"{http://www.w3.org/2001/XInclude}include", "{http://www.w3.org/2003/XInclude}include"}
MOST_LEVELS = 32
MOST_IN_RECORD = 10_000

_POINTER_TO_ID = re.compile(r"""([\w.-]+)|element\(([\w.-]+)\)|xpointer\(id\(["']([\w.-]+)["']\)\)""")


class Inclusion(NamedTuple):
    """What an xi:include asks for."""

    path: Path
    real_path: str
    xml_id: str | None
    """The element that is wanted, if it is not the whole file."""
    text_encoding: str | None
    """Set if the file is included as text."""


def resolve_include(
    include: Element, folder: Path | None, open_files: Sequence[str], findings: Findings, line: int
) -> Inclusion:
    """Refuse an include that leaves the input's folder, or leads into a circle or to nothing."""
    href, pointer = include.get("href", ""), include.get("xpointer")

    def refusal(cause: str) -> Exception:
        return findings.refusal("bad-xml", f"the xi:include of {quoted(href)} {cause}", line)

    if looks_like_uri(href) or href.startswith("//"):
        raise refusal("leads to a URL, which is never fetched; save the file in the input's folder")
    if not folder:
        raise refusal("cannot be followed from a pipe or a URL; save the files in one folder, and name that")
    path = Path(os.path.normpath(Path(findings.file).parent / unquote(href).replace("\0", "")))
    real_path = os.path.realpath(path)
    if not Path(real_path).is_relative_to(os.path.realpath(folder)):
        raise refusal("leads out of the input's folder; name a folder that holds both files")
    if not os.path.isfile(real_path):  # noqa: PTH113
        raise refusal("leads to no file; add the file, or remove the include")
    if include.get("parse") == "text":
        return Inclusion(path, real_path, None, include.get("encoding", "utf-8"))
    if real_path in open_files:
        raise refusal("leads in a circle; remove one of the includes")
    if len(open_files) > MOST_LEVELS:
        raise refusal(f"is nested more than {MOST_LEVELS} files deep; resolve some with xmllint --xinclude")
    match = _POINTER_TO_ID.fullmatch(pointer or "")
    if pointer and not match:
        raise refusal(f"has the xpointer {quoted(pointer)}, which is no xml:id; resolve it with xmllint --xinclude")
    return Inclusion(path, real_path, match and match[match.lastindex or 0], None)
