"""Telling that a generated file says what the old one does, so that the old TIMESTAMP is still true."""

import re
import sys
from contextlib import suppress
from pathlib import Path

from ...io.inputs import as_file, open_input
from ...model.errors import BeaconError
from ...model.options import ReadSettings

_BLOCK_SIZE = 1 << 20
_AS_ZEROS = bytes.maketrans(b"123456789", b"0" * 9)


def differ_beyond(timestamp: str, new: Path, old: Path) -> bool:
    """Whether the files differ in more than the TIMESTAMP that the new one was just given, if it was."""
    reading = ReadSettings(max_size=sys.maxsize)
    with suppress(BeaconError), open_input(new, reading) as first, open_input(old, reading) as second:
        ours, theirs = as_file(first.chunks), as_file(second.chunks)
        own, other = ours.read(_BLOCK_SIZE), theirs.read(_BLOCK_SIZE)
        # Some syntaxes have only the day.
        if timestamp and (found := re.search(timestamp.encode(), own) or re.search(timestamp[:10].encode(), own)):
            start, end = found.span()
            if other[start:end].translate(_AS_ZEROS) == found[0].translate(_AS_ZEROS):
                own = own[:start] + other[start:end] + own[end:]
        while own and own == other:
            own, other = ours.read(_BLOCK_SIZE), theirs.read(_BLOCK_SIZE)
        return own != other
    return True
