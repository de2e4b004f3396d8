"""The files in a tar archive, read as it streams by."""

import tarfile
from collections.abc import Iterator
from functools import partial

from ..model.errors import DumpError
from .compression import CHUNK_SIZE
from .inputs import as_file
from .zip_archives import is_accessory


def tar_members(chunks: Iterator[bytes], name: str) -> Iterator[tuple[str, Iterator[bytes]]]:
    """Yield the name and the content of each file."""
    file = as_file(chunks)
    try:
        with tarfile.open(fileobj=file, mode="r|", bufsize=tarfile.BLOCKSIZE) as archive:
            for member in archive:
                path = member.name.removeprefix("./")
                if member.isfile() and not is_accessory(path):
                    yield path, _content(archive, member, name)
    except tarfile.TarError as error:
        raise _damaged(str(error), name) from None
    # tarfile takes a damaged or missing header for the end, which is really marked by blocks of zeros.
    rest = {byte for chunk in iter(partial(file.read, CHUNK_SIZE), b"") for byte in set(chunk)}
    if rest != {0}:
        raise _damaged("it has no end mark", name)


def _content(archive: tarfile.TarFile, member: tarfile.TarInfo, name: str) -> Iterator[bytes]:
    try:
        if file := archive.extractfile(member):
            yield from iter(partial(file.read, CHUNK_SIZE), b"")
    except tarfile.TarError as error:
        raise _damaged(str(error), name) from None


def _damaged(cause: str, name: str) -> DumpError:
    return DumpError(f"the tar archive is damaged or cut off ({cause}); get the file again", "cut-off", name)
