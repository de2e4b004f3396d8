"""The published folder. A hidden list of checksums says which of its files are ours to replace.

A file's next checksum is listed before the file is replaced, so a run that is killed leaves no file that looks foreign.
"""

import hashlib
import shutil
from collections import Counter
from contextlib import suppress
from pathlib import Path

from ..api.support.destinations import make_folder
from ..io.outputs import open_output, protect_inputs, remove_leftovers
from ..model.dump import FilesRead
from ..model.errors import AccessError

RECORD = ".beacon2rdf-files"


class PublishedFolder:
    """Replaces files whose content has changed, and touches no other."""

    def __init__(self, path: Path, force: bool) -> None:
        make_folder(path)
        self.path = path
        self.files_read: FilesRead = Counter()
        self._force = force
        self._checksums: dict[str, set[str]] = {}
        with suppress(OSError):
            for line in (path / RECORD).read_text(encoding="utf-8", errors="replace").splitlines():
                checksum, _, name = line.partition("  ")
                self._checksums.setdefault(name, set()).add(checksum)
        for name in (RECORD, *self._checksums):
            remove_leftovers(path / Path(name).name)

    def names(self) -> list[str]:
        """The files that we have written, and that are still there."""
        return sorted(name for name in self._checksums if (self.path / name).is_file())

    def adopt(self, name: str) -> None:
        """Take a file as ours, as it now is."""
        self._checksums[name] = {_checksum(self.path / name)}

    def require_ours(self, name: str) -> None:
        file = self.path / name
        if not self._force and file.exists() and _checksum(file) not in self._checksums.get(name, ()):
            raise AccessError(
                "publish did not write this file; move it away, or replace it with --force", file=str(file)
            )

    def put(self, new_files: dict[str, Path]) -> None:
        """Copy some files in. None is if one of them may not be."""
        checksums = {name: _checksum(file) for name, file in new_files.items()}
        changed = [name for name, checksum in checksums.items() if checksum != _checksum(self.path / name)]
        for name in changed:
            protect_inputs(self.path / name, self.files_read)
            self.require_ours(name)
        for name, checksum in checksums.items():
            self._checksums.setdefault(name, set()).add(checksum)
        if changed:
            self.save_record()
        for name in changed:
            with new_files[name].open("rb") as file, open_output(self.path / name, self.files_read) as output:
                shutil.copyfileobj(file, output)
        self._checksums.update({name: {checksum} for name, checksum in checksums.items()})

    def save_record(self) -> None:
        text = "".join(
            f"{checksum}  {name}\n" for name in sorted(self._checksums) for checksum in sorted(self._checksums[name])
        )
        if _checksum(self.path / RECORD) != hashlib.sha256(text.encode()).hexdigest():
            with open_output(self.path / RECORD, self.files_read) as output:
                output.write(text)


def _checksum(path: Path) -> str:
    """Return a file's SHA-256, or "" if there is none to be read."""
    with suppress(OSError), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
    return ""
