"""The files in a ZIP archive."""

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
    """Yield the content of an archive's one file."""
    for _, content in zip_members(chunks, name, may_hold_several=False):
        yield from content


def zip_members(
    chunks: Iterator[bytes], name: str, may_hold_several: bool = True
) -> Iterator[tuple[str, Iterator[bytes]]]:
    """Yield the name and the content of each file. An archive's only file needs no name, and gets "".

    A workbook is passed on as it is, and so is an archive that cannot be opened, since it may be a broken workbook.
    """
    # The list of files is at the end, so the archive has to be kept.
    with temporary_space(), tempfile.SpooledTemporaryFile(IN_MEMORY_BYTES) as file:
        for chunk in chunks:
            file.write(chunk)
        archive = open_archive(file, name)
        if not archive or not _OF_WORKBOOKS.isdisjoint(archive.namelist()):
            file.seek(0)
            yield "", iter(partial(file.read, CHUNK_SIZE), b"")
            return
        members = [member for member in archive.infolist() if not is_accessory(member.filename)]
        if not members or (len(members) > 1 and not may_hold_several):
            raise _not_one_file(members, name)
        for member in sorted(members, key=lambda member: member.filename):
            yield member.filename if len(members) > 1 else "", read_member(archive, member, name)


def is_accessory(name: str) -> bool:
    """Whether a member of an archive is a folder, a hidden file, a licence or the like."""
    return _ACCESSORY.search(name) is not None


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


def _not_one_file(files: list[zipfile.ZipInfo], name: str) -> DumpError:
    examples = ", ".join(quoted(file.filename) for file in files[:3])
    held = f"{len(files):,} files, such as {examples}" if files else "no data"
    return DumpError(f"the ZIP archive holds {held}; unpack it, and name the files", "not-beacon", name)
