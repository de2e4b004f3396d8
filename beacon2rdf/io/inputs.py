"""A path, standard input, a URL or an open file, as a stream of uncompressed bytes."""

import io
import os
import re
import stat
import sys
from codecs import BOM_UTF8
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import IO, TYPE_CHECKING, Any
from urllib.parse import unquote

from ..model.dump import FileIdentity
from ..model.errors import AccessError, DumpError, OptionError
from ..model.options import ReadSettings
from ..uris.encoding import as_url, host, is_http, origin
from . import progress
from .compression import CHUNK_SIZE, ZIP_MARK, decompress, is_compressed, peek
from .decoding import HttpHints
from .nonblocking_files import read_chunks
from .secrets import public_url

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

    from .http import Response


@dataclass
class Input:
    """Bytes that someone else has fetched, with the name and URL they go by."""

    name: str
    chunks: Iterator[bytes] = field(repr=False)
    url: str | None = None
    size: int | None = None
    is_unpacked: bool = False
    base: str | None = None
    """The URL after all redirects."""
    media_type: str = ""
    hints: HttpHints = field(default_factory=HttpHints)


Source = str | os.PathLike[str] | IO[bytes] | Input

_EXTENSIONS = re.compile(r"(?<=.)(?:\.[A-Za-z][A-Za-z0-9]{0,5})?(?:\.(?:gz|bz2|xz|zip))?$")


def named_file(name: str, file: IO[bytes], url: str | None = None) -> Input:
    return Input(name, _read(file, name), url)


def is_url(source: object) -> bool:
    return isinstance(source, str) and is_http(source)


def name_of(source: Source) -> str:
    """Return what messages call the source."""
    if isinstance(source, str | os.PathLike):
        path = os.fspath(source)
        if source == "-":
            return "<stdin>"
        return public_url(path) if is_url(source) else path
    name = getattr(source, "name", None)
    return name if isinstance(name, str) else "<stream>"


def identity_of(source: Any) -> FileIdentity | None:
    """Return the identity of a regular file, whether it is given by a path, as "-" or open."""
    try:
        if isinstance(source, str | os.PathLike):
            status = os.fstat(sys.stdin.fileno()) if source == "-" else Path(source).stat()
        else:
            status = os.fstat(source.fileno())
    except (OSError, ValueError, AttributeError, TypeError):
        return None
    return (status.st_dev, status.st_ino) if stat.S_ISREG(status.st_mode) else None


def file_name(name: str) -> str:
    """The last segment of a source's name."""
    if is_http(name):
        path = re.split("[?#]", name[len(origin(name)) :])[0]
        return Path(unquote(path).replace("\0", "")).name.strip(".") or host(name) or "dump"
    return Path(name.strip("<>")).name


def stem_of(name: str) -> str:
    """The file's name without folder or extensions."""
    return _EXTENSIONS.sub("", file_name(name), count=1)


@contextmanager
def open_input(source: Source, reading: ReadSettings, accept: str = "*/*", unzips: bool = True) -> Iterator[Input]:
    name = name_of(source)
    reading.files_read[identity_of(source)] += 1
    with ExitStack() as stack:
        raw = source if isinstance(source, Input) else open_raw(source, stack, accept)
        chunks = raw.chunks if raw.is_unpacked else _unpacked(_observed(raw), reading.max_size, name, unzips)
        yield replace(raw, chunks=chunks, size=None, is_unpacked=True)


def _unpacked(chunks: Iterator[bytes], max_size: int, name: str, unzips: bool) -> Iterator[bytes]:
    head, chunks = peek(limited(decompress(chunks, name), max_size, name), 4)
    if unzips and head == ZIP_MARK:
        from .zip_archives import unzip

        chunks = limited(decompress(unzip(chunks, name), name), max_size, name)
    yield from chunks


def open_raw(source: str | os.PathLike[str] | IO[bytes], stack: ExitStack, accept: str = "*/*") -> Input:
    """Open a source's bytes as they are, compressed or not."""
    name = name_of(source)
    if isinstance(source, str) and is_url(source):
        from .http import Client

        response = stack.enter_context(stack.enter_context(Client(source)).request("GET", headers={"Accept": accept}))
        return response_to_input(name, response)
    if source == "-":
        if sys.stdin is None:
            raise AccessError("standard input is closed", "unreadable", name)
        return Input(name, _read(sys.stdin.buffer, name))
    if isinstance(source, str | os.PathLike):
        with _explained(name):
            file = stack.enter_context(Path(source).open("rb"))  # noqa: SIM115
            return Input(name, _read(file, name), size=os.fstat(file.fileno()).st_size or None)
    if not hasattr(source, "read") or isinstance(source, io.TextIOBase):
        raise OptionError("the source must be a path, a URL or a file opened in binary mode")
    return Input(name, _read(source, name))


def response_to_input(name: str, response: "Response") -> Input:
    url, base = as_url(name.replace(" ", "%20")), as_url(public_url(response.url))
    head, chunks = peek(response.chunks(), 8)
    # An archive knows where it ends.
    hints = HttpHints(response.charset, response.ends_by_closing and not is_compressed(head))
    return Input(name, chunks, url, response.size, base=base, media_type=response.media_type, hints=hints)


@contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise AccessError("no such file; check the path", "unreadable", name) from None
    except IsADirectoryError:
        raise AccessError("this is a folder; name the files in it", "unreadable", name) from None
    except (OSError, EOFError, ValueError) as error:
        raise AccessError(f"cannot read: {getattr(error, 'strerror', None) or error}", "unreadable", name) from None


def _read(file: IO[bytes], name: str) -> Iterator[bytes]:
    with _explained(name):
        yield from read_chunks(file, CHUNK_SIZE)


def _observed(raw: Input) -> Iterator[bytes]:
    """Pass the chunks on, and tell the progress bar."""
    observer, done = progress.observer.get(), 0
    for chunk in raw.chunks:
        done += len(chunk)
        if observer:
            observer(raw.name, done, raw.size)
        yield chunk


class SizeLimit:
    """The most bytes that one input may have, in all its files together."""

    def __init__(self, max_size: int, name: str) -> None:
        self._max_size, self._name, self._size = max_size, name, 0

    def applied(self, chunks: Iterable[bytes]) -> Iterator[bytes]:
        for chunk in chunks:
            self._size += len(chunk)
            if self._size > self._max_size:
                message = f"the input is larger than {self._max_size:,} bytes; --max-size raises the limit"
                raise DumpError(message, "too-large", self._name)
            yield chunk


def limited(chunks: Iterable[bytes], max_size: int, name: str) -> Iterator[bytes]:
    """Pass the chunks on, and refuse more than `max_size` bytes."""
    return SizeLimit(max_size, name).applied(chunks)


class _ChunkReader(io.RawIOBase):
    """A file that reads from chunks."""

    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks = filter(None, chunks)
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        rest = self._rest or memoryview(next(self._chunks, b""))
        size = min(len(view), len(rest))
        view[:size], self._rest = rest[:size], rest[size:]
        return size


def as_file(chunks: Iterable[bytes]) -> IO[bytes]:
    """Return the chunks as a file without a byte order mark, for parsers that want to read and not to be fed."""
    head, rest = peek(iter(chunks), len(BOM_UTF8))
    file = io.BufferedReader(_ChunkReader(rest), CHUNK_SIZE)
    if head == BOM_UTF8:
        file.read(len(head))
    return file
