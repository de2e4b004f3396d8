"""Which syntax goes to which file."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from ...io.inputs import Source
from ...io.outputs import Destination, extension_of, path_of, uncompressed_name
from ...model.dump import Dump
from ...model.errors import AccessError, OptionError
from ...model.syntaxes import BY_EXTENSION, SYNTAXES, Syntax
from ...model.text import quoted
from .sources import file_stem, findings_of

# Turtle is N3 too, but we do not read N3, so the table of syntaxes does not list it.
_WRITTEN = {**BY_EXTENSION, ".n3": SYNTAXES["ttl"], ".ntriples": SYNTAXES["nt"], ".nquads": SYNTAXES["nq"]}
_NOT_WRITTEN = """
    .parquet .arrow .feather .avro .orc .h5 .pkl .sqlite .sqlite3 .duckdb .sql
    .xlsx .xlsm .xls .ods .tsv .jsonl .ndjson .yaml .yml .toml
    .html .htm .xhtml .pdf .doc .docx .odt .rtf .md .svg .png .jpg
    .hdt .trix .jelly .srj .srx .graphml .mrc .marc .marcxml .tei .bib .zip .7z .tar .tgz .zst
"""


def choose_syntax(to: str | None, destination: Destination, default: str) -> Syntax:
    """Return the syntax asked for, else that of the extension, else the default."""
    if to is not None:
        if to not in SYNTAXES:
            raise OptionError(f"{quoted(to)} is not a syntax; choose from {', '.join(SYNTAXES)}")
        return SYNTAXES[to]
    if is_folder(destination):
        return SYNTAXES[default]
    name = uncompressed_name(path_of(destination))
    for extension in sorted(_WRITTEN, key=len, reverse=True):
        if name.endswith(extension):
            return _WRITTEN[extension]
    refuse_other_format(destination, SYNTAXES)
    return SYNTAXES[default]


def refuse_other_format(destination: Destination, offered: Iterable[str]) -> None:
    """Refuse an extension that promises a well-known format which we do not write."""
    if (extension := extension_of(path_of(destination))) in _NOT_WRITTEN.split():
        message = f"{extension} is not written; choose another extension, or name the syntax with --to"
        raise OptionError(f"{message}: {', '.join(offered)}", file=str(destination))


def is_folder(destination: Destination) -> bool:
    path = path_of(destination)
    return path is not None and (os.path.isdir(path) or str(destination).endswith(("/", os.sep)))  # noqa: PTH112


def files_for(sources: Sequence[Source | Dump], destination: Destination, syntax: Syntax) -> Sequence[Destination]:
    """Return a file for each source if the destination is a folder, else the destination alone."""
    folder = path_of(destination)
    if not (folder and is_folder(destination)):
        return [destination]
    paths = [folder / (file_stem(source) + syntax.extensions[0]) for source in sources]
    owners: dict[str, str] = {}
    for source, path in zip(sources, paths, strict=True):
        # Some file systems take two spellings for one name.
        key, name = path.name.casefold(), findings_of(source).file or "a Dump"
        if key in owners:
            raise AccessError(
                f"{owners[key]} and {name} would both be written here; rename one of them", file=str(path)
            )
        owners[key] = name
    make_folder(folder)
    return paths


def make_folder(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise AccessError(f"cannot create the folder: {error.strerror}", file=str(folder)) from None
