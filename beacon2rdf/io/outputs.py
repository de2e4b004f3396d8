"""Writing a file so that a failure leaves the old one whole."""

import errno
import glob
import io
import os
import re
import stat
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ..bulk.spool import discard
from ..model.dump import FileIdentity, FilesRead
from ..model.errors import AccessError, OptionError
from .compression import COMPRESSORS, Compressor
from .inputs import identity_of
from .nonblocking_files import flush_all, write_all

Destination = str | os.PathLike[str] | IO[bytes]

Verdict = Callable[[Path, Path], bool]
"""Takes the new file and the old one."""

_ACCESS_LIST = "system.posix_acl_access"
_DESCRIPTOR = re.compile(r"/dev/std(?:out|err)|/(?:dev|proc/\w+)/fd/\d+")


class Output:
    """A file that takes text or bytes, and compresses them if asked to."""

    def __init__(self, file: IO[bytes], name: str, compressor: Compressor | None = None) -> None:
        self._file = file
        self._name = name
        self._compressor = compressor

    def write(self, data: str | bytes) -> int:
        encoded = data.encode() if isinstance(data, str) else data
        with _explained(self._name):
            write_all(self._file, self._compressor.compress(encoded) if self._compressor else encoded)
        return len(encoded)

    def write_each(self, texts: Iterable[str]) -> None:
        for text in texts:
            self.write(text)

    def flush(self) -> None:
        with _explained(self._name):
            flush_all(self._file)

    def finish(self) -> None:
        with _explained(self._name):
            if self._compressor:
                write_all(self._file, self._compressor.flush())
            flush_all(self._file)


def path_of(destination: Destination) -> Path | None:
    return Path(destination) if isinstance(destination, str | os.PathLike) and destination != "-" else None


def uncompressed_name(name: str | os.PathLike[str] | None) -> str:
    """The file's name in lower case, without any extension that says the compression."""
    path = Path(name or "")
    return (path.stem if path.suffix.lower() in COMPRESSORS else path.name).lower()


def extension_of(name: str | os.PathLike[str] | None) -> str:
    """The extension that says the syntax, behind any that says the compression."""
    return Path(uncompressed_name(name)).suffix


def is_replaced(destination: Destination) -> bool:
    """Whether the destination is written beside and renamed; devices, pipes and open files are written directly."""
    path = path_of(destination)
    if path is None or _DESCRIPTOR.fullmatch(str(path)):
        return False
    with _explained(str(path)):
        return path.is_file() or not path.exists()


def protect_inputs(destination: Destination, files_read: FilesRead, repaired: FileIdentity | None = None) -> None:
    """Refuse to replace a file that the run reads. A dump that is read only once may be `repaired` in place."""
    identity = identity_of(path_of(destination))
    allowed_reads = 1 if identity == repaired else 0
    if identity and files_read[identity] > allowed_reads:
        cure = "choose another name, outside any folder that is read"
        raise AccessError(f"the output would overwrite an input; {cure}", file=str(destination))


@contextmanager
def open_output(
    destination: Destination,
    files_read: FilesRead,
    repaired: FileIdentity | None = None,
    is_wanted: Verdict | None = None,
) -> Iterator[Output]:
    """Open a destination. `is_wanted` has the last word before an old file is replaced."""
    protect_inputs(destination, files_read, repaired)
    path = path_of(destination)
    if sys.stdout is None and str(destination) in ("-", "/dev/stdout"):
        raise AccessError("cannot write: it is closed; name a file with -o", file="<stdout>")
    if path is None:
        file = sys.stdout.buffer if isinstance(destination, str | os.PathLike) else destination
        if not hasattr(file, "write") or isinstance(file, io.TextIOBase):
            raise OptionError("the destination must be a path or a file opened in binary mode")
        output = Output(file, str(getattr(file, "name", "<stream>")))
        yield output
        output.finish()
        return
    compressor = COMPRESSORS.get(path.suffix.lower())
    opening = _replacing(path, is_wanted) if is_replaced(path) else _opened(path, "ab", str(path))
    with opening as file:
        output = Output(file, str(path), compressor() if compressor else None)
        yield output
        output.finish()
        # Some inputs are opened only while the output is written.
        protect_inputs(destination, files_read, repaired)


@contextmanager
def _opened(path: Path, mode: str, name: str) -> Iterator[IO[bytes]]:
    with _explained(name):
        file = path.open(mode)
    try:
        yield file
    except BaseException:
        discard(file)
        raise
    with _explained(name):
        file.close()


@contextmanager
def _replacing(path: Path, is_wanted: Verdict | None) -> Iterator[IO[bytes]]:
    """Open a temporary file beside the path, and rename it to the path if all goes well."""
    final = Path(os.path.realpath(path))
    temporary = final.with_name(f".{final.name[:50]}.{os.urandom(6).hex()}.tmp")
    try:
        with _opened(temporary, "xb", str(path)) as file:
            _copy_access_rights(final, temporary)
            yield file
            with _explained(str(path)):
                _sync(file.fileno())
        if not (is_wanted and final.exists()) or is_wanted(temporary, path):
            with _explained(str(path)):
                temporary.replace(final)
    finally:
        with suppress(OSError):
            temporary.unlink()


def remove_leftovers(path: Path) -> None:
    """Remove the temporary files that a killed run has left beside a path."""
    for leftover in path.parent.glob(f".{glob.escape(path.name[:50])}.{'[0-9a-f]' * 12}.tmp"):
        with suppress(OSError):
            leftover.unlink()


def _copy_access_rights(old: Path, new: Path) -> None:
    """Give the new file the old one's owner, group and mode, as far as we may.

    Only root can give a file away, and others can give it only to their own groups.
    """
    try:
        status = old.stat()
    except OSError:
        return
    if sys.platform != "win32":
        with suppress(OSError):
            os.chown(new, -1, status.st_gid)
        with suppress(OSError):
            os.chown(new, status.st_uid, -1)
    with suppress(OSError):
        new.chmod(stat.S_IMODE(status.st_mode))
    if sys.platform == "linux":
        with suppress(OSError):
            os.setxattr(new, _ACCESS_LIST, os.getxattr(old, _ACCESS_LIST))


def _sync(descriptor: int) -> None:
    """Write the file to the disk, or else a power cut after the rename could leave an empty one."""
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):
            raise


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except FileNotFoundError:
        raise AccessError("cannot write: its folder does not exist; create it first", file=name) from None
    except OSError as error:
        raise AccessError(f"cannot write: {error.strerror or error}", file=name) from None
