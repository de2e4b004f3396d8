"""The files in a folder and its subfolders that may hold a register."""

import os
from collections.abc import Iterator
from pathlib import Path

from ..io.outputs import extension_of
from ..model.errors import AccessError
from ..model.syntaxes import BY_EXTENSION
from .notes import UNKNOWN_FILES, Notes

_EXTENSIONS = {
    *(extension for extension, syntax in BY_EXTENSION.items() if syntax.is_rdf),
    *(".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods", ".jsonl", ".ndjson", ".xml", ".tei", ".srj", ".srx"),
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
            if extension_of(name) in _EXTENSIONS:
                yield Path(parent, name)
            else:
                notes.left_out[UNKNOWN_FILES] += 1
