import os
import subprocess

import pytest
from support import COMMAND, HEADER, PERSONS, TURTLE


def in_shell(redirection, *args):
    command = ["sh", "-c", f'"$@" {redirection}', "sh", *COMMAND, *map(str, args)]
    return subprocess.run(command, capture_output=True, text=True)


def unheard(stream, *args):
    """The exit status with a pipe that nobody reads any more."""
    source, sink = os.pipe()
    os.close(source)
    with os.fdopen(sink, "wb") as pipe:
        return subprocess.run([*COMMAND, *map(str, args)], **{stream: pipe}).returncode


def test_the_job_is_finished_when_standard_error_closes(tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.txt").write_text(HEADER + "a\na\n")
    assert unheard("stderr", *sorted(tmp_path.iterdir()), "-o", f"{tmp_path}/out/") == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["a.ttl", "b.ttl", "c.ttl"]


def test_a_failure_keeps_its_status_when_nobody_listens(tmp_path):
    assert unheard("stderr", tmp_path / "missing.txt") == 1
    assert unheard("stdout", "validate", PERSONS, tmp_path / "missing.txt") == 1


@pytest.mark.parametrize("args", [[PERSONS], ["validate", PERSONS], ["extract", PERSONS.with_suffix(".ttl")]])
def test_a_closed_standard_output_is_an_error(args):
    done = in_shell(">&-", *args)
    assert (done.returncode, done.stderr) == (1, "<stdout>: error: cannot write: it is closed; name a file with -o\n")


@pytest.mark.parametrize("redirection", [">&-", "2>&-", "<&- >&- 2>&-", "2>/dev/full"])
def test_a_file_is_written_without_the_standard_streams(tmp_path, redirection):
    assert in_shell(redirection, PERSONS, "-o", tmp_path / "a.ttl").returncode == 0
    assert (tmp_path / "a.ttl").read_bytes() == TURTLE
