"""Uploads that wait in a folder to be downloaded converted. All of a server's workers share it."""

import re
import secrets
import time
from contextlib import suppress
from pathlib import Path

SECONDS_KEPT = 15 * 60
_MOST_KEPT = 16
_TOKEN = re.compile(r"[0-9a-f]{32}")


class Uploads:
    """Each upload has a token, which starts the names of its files."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def new_token(self) -> str:
        self.sweep()
        return secrets.token_hex(16)

    def path(self, token: str, extension: str = "upload") -> Path:
        return self._folder / f"{token}.{extension}"

    def keep(self, token: str, name: str) -> None:
        self.path(token, "name").write_text(name, encoding="utf-8")
        self.sweep()

    def name_of(self, token: str) -> str | None:
        self.sweep()
        with suppress(OSError):
            return self.path(token, "name").read_text(encoding="utf-8") if _TOKEN.fullmatch(token) else None
        return None

    def was_displaced(self, token: str) -> bool:
        """Whether the upload had to make room for later ones before its time was up."""
        return bool(_TOKEN.fullmatch(token)) and self.path(token, "displaced").exists()

    def forget(self, token: str) -> None:
        for path in self._folder.glob(f"*{token}*"):
            path.unlink(missing_ok=True)

    def sweep(self) -> None:
        """Remove the uploads that are too old or too many, and what a killed worker left."""
        ages = {}
        for path in self._folder.iterdir():
            with suppress(OSError):
                ages[path] = time.time() - path.stat().st_mtime
        kept = sorted((path for path in ages if path.suffix == ".name"), key=ages.__getitem__)
        expired = {path for path, age in ages.items() if age >= SECONDS_KEPT}
        for path in {*kept[_MOST_KEPT:], *expired}:
            if token := _TOKEN.search(path.name):
                self.forget(token[0])
                if path not in expired:
                    self.path(token[0], "displaced").touch()
