"""Which syntax goes to which file."""

import os
import stat
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from ...io.inputs import Source, name_of, stem_of
from ...io.outputs import Destination, extension_of, path_of
from ...model.errors import AccessError, OptionError
from ...model.syntaxes import BY_EXTENSION, SYNTAXES, Syntax
from ...model.text import quoted


def choose_syntax(to: str | None, destination: Destination, offered: Sequence[str]) -> Syntax:
    """Return the syntax asked for, else that of the extension, else the first on offer."""
    if to is not None:
        if to not in offered:
            raise OptionError(f"{quoted(to)} is not a syntax; choose from {', '.join(offered)}")
        return SYNTAXES[to]
    implied = None if is_folder(destination) else BY_EXTENSION.get(extension_of(path_of(destination)))
    return implied if implied and implied.name in offered else SYNTAXES[offered[0]]


def is_folder(destination: Destination) -> bool:
    path = path_of(destination)
    return path is not None and (os.path.isdir(path) or str(destination).endswith(("/", os.sep)))  # noqa: PTH112


def files_in_folder(sources: Sequence[Source], folder: Path, syntax: Syntax) -> list[Path]:
    paths = [folder / (stem_of(name_of(source)) + syntax.extensions[0]) for source in sources]
    owners: dict[str, Source] = {}
    for source, path in zip(sources, paths, strict=True):
        # Some file systems take two spellings for one name.
        if (key := path.name.casefold()) in owners:
            message = f"{name_of(owners[key])} and {name_of(source)} would both be written here; rename one of them"
            raise AccessError(message, file=str(path))
        owners[key] = source
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AccessError(f"cannot create the folder: {error.strerror}", file=str(folder)) from None
    return paths


def side_inputs(options: Mapping[str, Any]) -> list[str]:
    """Return the paths of the redirect files and the concordance."""
    redirects = options.get("redirects")
    locations = [*(redirects if isinstance(redirects, list | tuple) else [redirects]), options.get("via")]
    return [os.fspath(location) for location in locations if isinstance(location, str | os.PathLike)]


def protect_inputs(sources: Sequence[object], destinations: Sequence[Destination]) -> None:
    inputs = set(map(_identity, sources)) - {None}
    for path in filter(None, map(path_of, destinations)):
        if _identity(path) in inputs:
            raise AccessError("the output would overwrite an input; choose another name", file=str(path))


def overwrites(source: Source, destination: Destination) -> bool:
    path = path_of(destination)
    return path is not None and _identity(path) is not None and _identity(path) == _identity(source)


def _identity(source: Any) -> tuple[int, int] | None:
    """Return what tells a regular file from all others, by whatever name or descriptor it is reached."""
    try:
        if source == "-":
            status = os.fstat(sys.stdin.fileno())
        elif isinstance(source, str | os.PathLike):
            status = Path(source).stat()
        else:
            status = os.fstat(source.fileno())
    except (OSError, ValueError, AttributeError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None
