"""Standard streams that are closed, or close on the way. A job does not depend on anyone listening to its remarks."""

import os
import sys
from typing import TextIO

import click

from ..io.nonblocking_files import flush_all, write_all


def prepare() -> None:
    # A file that we open must not become standard error by taking its free number.
    while (descriptor := os.open(os.devnull, os.O_RDWR)) <= 2:
        os.set_inheritable(descriptor, True)
    os.close(descriptor)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")


def is_terminal(stream: TextIO | None) -> bool:
    return stream is not None and stream.isatty()


def remark(text: object) -> None:
    try:
        if hasattr(sys.stderr, "buffer") and os.name == "posix":
            write_all(sys.stderr.buffer, f"{text}\n".encode(sys.stderr.encoding, "backslashreplace"))
            flush_all(sys.stderr.buffer)
        else:
            click.echo(text, err=True)
    except OSError:
        _silence(sys.stderr)


def finish() -> None:
    """Flush both streams. A full disk or a closed pipe has been dealt with, and must not change the exit status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            _silence(stream)


def _silence(stream: TextIO) -> None:
    os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
