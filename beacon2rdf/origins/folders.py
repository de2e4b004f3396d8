"""The files in a folder and its subfolders that may hold a register or a catalogue."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..io.compression import peek
from ..io.decoding import HEAD_SIZE
from ..io.file_kinds import has_beacon_header, looks_like, root_element
from ..io.inputs import open_input
from ..io.outputs import extension_of
from ..model.errors import AccessError, BeaconError
from ..model.options import ReadSettings
from ..model.syntaxes import BY_EXTENSION
from .catalogues.recognition import catalogue_syntax
from .input_file import InputFile
from .notes import UNKNOWN_FILES, Notes

_OF_CATALOGUES = (".mrc", ".marc", ".marcxml", ".mrk", ".pica")
_OF_XML = (".xml", ".tei", ".cmif")
_ERROR_ROOT = re.compile(r"html|.*(?:error|exception|fault).*", re.IGNORECASE)
_EXTENSIONS = {
    *(extension for extension, syntax in BY_EXTENSION.items() if syntax.is_rdf),
    *(".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".jsonl", ".ndjson", ".srj", ".srx"),
    *_OF_CATALOGUES,
    *_OF_XML,
}


def files_in(folder: str, notes: Notes) -> Iterator[Path]:
    """Yield the files in the order of their names. Hidden files and office programs' lock files are ignored."""

    def refuse(error: OSError) -> None:
        raise AccessError(f"cannot read: {error.strerror}", "unreadable", error.filename)

    seen = {os.path.realpath(folder)}
    for parent, folders, files in os.walk(folder, onerror=refuse, followlinks=True):
        visible = {os.path.realpath(Path(parent, name)): name for name in sorted(folders) if not name.startswith(".")}
        folders[:] = [name for real, name in visible.items() if real not in seen]
        seen.update(visible)
        for name in sorted(name for name in files if not name.startswith((".", "~$"))):
            if extension_of(name) in _EXTENSIONS or is_worth_reading(name, _head_of(Path(parent, name))):
                yield Path(parent, name)
            else:
                notes.left_out[UNKNOWN_FILES] += 1


def is_worth_reading(name: str, head: bytes) -> bool:
    """Whether a file in a folder or an archive may hold data. Catalogues have any extension, or none."""
    return extension_of(name) in _EXTENSIONS or catalogue_syntax(head, None) is not None


def why_unreadable(file: InputFile) -> str | None:
    """Return why a file that is no catalogue is not what its extension says, as after a failed download.

    Well-formed XML may be a build file or a schema, and a dump may be last night's.
    """
    if has_beacon_header(file.head) or file.rdf_syntax or file.is_tei or not file.head.strip():
        return None
    looks, root = looks_like(file.head), root_element(file.head)
    if file.extension in _OF_CATALOGUES:
        is_readable = bool(root and file.request.records and not _ERROR_ROOT.fullmatch(root))
    elif file.extension in _OF_XML:
        is_readable = bool(root and not _ERROR_ROOT.fullmatch(root))
    else:
        is_readable = file.is_json or not looks
    return None if is_readable else f"this is no {file.extension} file: it looks like {looks or 'plain text'}"


def _head_of(path: Path) -> bytes:
    with suppress(BeaconError):
        if path.is_file():
            with open_input(path, ReadSettings()) as opened:
                return peek(opened.chunks, HEAD_SIZE)[0]
    return b""
