"""The one file in a ZIP archive."""

import re
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from functools import partial
from typing import IO

from ..bulk.spool import IN_MEMORY_BYTES, temporary_space
from ..model.errors import DumpError
from ..model.text import quoted
from .compression import CHUNK_SIZE

MOST_FILES = 10_000
ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OverflowError, OSError)

_OF_WORKBOOKS = {"[Content_Types].xml", "mimetype"}
_ACCESSORY = re.compile(
    r"(?:^|/)(?:__MACOSX/|\.|readme|liesmich|licen[cs]e|lizenz|copying)|/$|\.(?:md|pdf)$", re.IGNORECASE
)


def unzip(chunks: Iterator[bytes], name: str) -> Iterator[bytes]:
    """Yield the content of an archive's one file.

    A workbook is passed on as it is, and so is an archive that cannot be opened, since it may be a broken workbook.
    """
    # The list of files is at the end, so the archive has to be kept.
    with temporary_space(), tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES) as file:
        for chunk in chunks:
            file.write(chunk)
        archive = open_archive(file, name)
        if archive and _OF_WORKBOOKS.isdisjoint(archive.namelist()):
            yield from read_member(archive, _only_file(archive, name), name)
        else:
            file.seek(0)
            yield from iter(partial(file.read, CHUNK_SIZE), b"")


def open_archive(file: IO[bytes], name: str) -> zipfile.ZipFile | None:
    # Each entry of the list takes ten times its size in memory, so they are counted first.
    file.seek(0)
    if sum(chunk.count(b"PK\x01\x02") for chunk in iter(partial(file.read, 1 << 20), b"")) > MOST_FILES:
        raise DumpError(f"the archive holds more than {MOST_FILES:,} files; unpack it", "too-large", name)
    try:
        return zipfile.ZipFile(file)
    except ZIP_ERRORS:
        return None


def read_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: str) -> Iterator[bytes]:
    # With other methods, zipfile unpacks as much as it is given at once.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) or member.flag_bits & 1:
        raise DumpError("the archive is encrypted, or packed in an unusual way; unpack it", "unreadable", name)
    try:
        with archive.open(member) as file:
            yield from iter(partial(file.read, CHUNK_SIZE), b"")
    except ZIP_ERRORS as error:
        raise DumpError(f"the ZIP data is damaged ({error}); get the file again", "cut-off", name) from None


def _only_file(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    files = [member for member in archive.infolist() if not _ACCESSORY.search(member.filename)]
    if len(files) == 1:
        return files[0]
    examples = ", ".join(quoted(file.filename) for file in files[:3])
    held = f"{len(files):,} files, such as {examples}" if files else "no data"
    raise DumpError(f"the ZIP archive holds {held}; unpack it, and name the files", "not-beacon", name)
