"""Reading and writing files that another program has left in non-blocking mode, as Node.js and ssh do with pipes."""

import io
import os
import select
import sys
from collections.abc import Iterator
from typing import IO


def read_chunks(file: IO[bytes], size: int) -> Iterator[bytes]:
    """Yield a file's content. A pause looks like the end, so only nothing from a file that is ready ends it."""
    # read1 hands over what a pipe has, without waiting for a full chunk.
    read = file.read1 if isinstance(file, io.BufferedReader) else file.read
    while True:
        chunk = read(size)
        if not chunk and _may_pause(file):
            select.select([file], [], [])
            chunk = read(size)
        if not chunk:
            return
        yield chunk


def write_all(file: IO[bytes], data: bytes) -> None:
    """Write all of the data. An unbuffered file may take only a part, and says why at the next attempt."""
    while data:
        try:
            taken: int | None = file.write(data)
        except BlockingIOError as error:
            taken = getattr(error, "characters_written", 0)
        # Only a raw file means "nothing yet" by None. Other file objects may just not report a number.
        if taken is None and not isinstance(file, io.RawIOBase):
            return
        data = data[taken or 0 :]
        if data and _may_pause(file):
            select.select([], [file], [])
        elif not taken:
            raise OSError("the file takes no more")


def flush_all(file: IO[bytes]) -> None:
    while True:
        try:
            return file.flush()
        except BlockingIOError:
            select.select([], [file], [])


def _may_pause(file: IO[bytes]) -> bool:
    if sys.platform == "win32":
        return False
    is_descriptor = isinstance(getattr(file, "raw", file), io.FileIO)
    return is_descriptor and not os.get_blocking(file.fileno())
