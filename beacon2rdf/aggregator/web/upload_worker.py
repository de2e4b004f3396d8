"""Checks or converts one upload, in a process of its own so that look-ups go on and limits can hold."""

import pickle
import sys
from pathlib import Path

from ...api.converting import convert
from ...api.validating import validate_dump
from ...io.inputs import named_file
from ...io.worker_process import limit_this_process
from ...model.errors import BeaconError
from ...model.options import ReadSettings
from ...model.syntaxes import SYNTAXES

MAX_UPLOAD = 64 << 20
PREVIEW = 20
_MAX_MEMORY = 3 << 30
_MAX_OUTPUT = 2 << 30


def work(task: str, upload: Path, result: Path, name: str) -> None:
    with upload.open("rb") as file:
        source = named_file(name, file)
        if task == "check":
            report = validate_dump(source, ReadSettings(max_size=MAX_UPLOAD))
            del report.sample[PREVIEW:]
            result.write_bytes(pickle.dumps(report))
        else:
            convert(source, result, to=SYNTAXES[task].name, max_size=MAX_UPLOAD)


if __name__ == "__main__":
    limit_this_process(_MAX_MEMORY, _MAX_OUTPUT, niceness=10)
    try:
        work(sys.argv[1], Path(sys.argv[2]), Path(sys.argv[3]), sys.argv[4])
    except BeaconError as error:
        sys.stdout.buffer.write(error.message.encode())
        sys.exit(1)
