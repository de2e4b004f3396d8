"""The files in a folder and its subfolders that may hold a register or a catalogue."""

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ..io.compression import peek
from ..io.decoding import HEAD_SIZE
from ..io.inputs import open_input
from ..io.outputs import extension_of
from ..model.errors import AccessError, BeaconError
from ..model.options import ReadSettings
from ..model.syntaxes import BY_EXTENSION
from .catalogues.recognition import catalogue_syntax
from .notes import UNKNOWN_FILES, Notes

_EXTENSIONS = {
    *(extension for extension, syntax in BY_EXTENSION.items() if syntax.is_rdf),
    *(".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".jsonl", ".ndjson", ".xml", ".tei", ".srj", ".srx"),
    *(".mrc", ".marc", ".marcxml", ".pica", ".cmif"),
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


def _head_of(path: Path) -> bytes:
    with suppress(BeaconError):
        if path.is_file():
            with open_input(path, ReadSettings()) as opened:
                return peek(opened.chunks, HEAD_SIZE)[0]
    return b""
