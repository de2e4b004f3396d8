import gzip
import os
import pty
import subprocess
from contextlib import suppress

import pytest
from servers import wait_until
from support import COMMAND, HEADER, PERSONS, TURTLE, run

import beacon2rdf


def test_a_file_alone_is_converted_to_turtle():
    done = run(PERSONS)
    assert (done.returncode, done.stdout, done.err) == (0, TURTLE, f"{PERSONS}: 3 links, 3 triples\n")


def test_standard_input_converts_to_dev_stdout():
    assert run("-", "-o", "/dev/stdout", "--quiet", stdin=gzip.compress(PERSONS.read_bytes())).stdout == TURTLE


def test_findings_show_three_of_a_code_and_then_a_count():
    assert run("-", stdin=(HEADER + "a\n" + "|x\n" * 5).encode()).err.splitlines() == [
        *(f"<stdin>:{line}: error: there is no source identifier [no-source]" for line in (5, 6, 7)),
        "<stdin>: and 2 more, 5 in all [no-source]",
        "<stdin>: 1 link, 1 triple, 5 errors",
    ]


def test_controls_never_reach_the_terminal():
    data = (HEADER + "#NAME: \x1b[2J\n#UPDATE: \x9b1m\x07\na\x1b]0;x\x07\n|\x1b[31m\n").encode()
    for command in ("convert", "validate"):
        done = run(command, "-", stdin=data)
        assert not {"\x1b", "\x9b", "\x07"} & set(done.out + done.err)


def test_a_long_run_shows_a_bar_on_a_terminal(tmp_path):
    ours, theirs = pty.openpty()
    os.set_blocking(ours, False)
    command, shown = [*COMMAND, "-", "-o", tmp_path / "a.nt"], bytearray()
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stderr=theirs, env={**os.environ, "TERM": "xterm"}
    ) as process:

        def has_bar():
            process.stdin.write(HEADER.encode() + b"a\n")
            process.stdin.flush()
            with suppress(BlockingIOError):
                shown.extend(os.read(ours, 9999))
            return b"\x1b[?25l" in shown

        wait_until(has_bar)
    assert process.returncode == 0


def test_help_imports_nothing_heavy():
    imported = (
        run("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).err + run(PERSONS, env={"PYTHONPROFILEIMPORTTIME": "1"}).err
    )
    assert not [name for name in ("rdflib", "httpx", "rich", "lxml") if f" {name}\n" in imported]


def test_version_names_the_program():
    assert run("--version").out == f"beacon2rdf {beacon2rdf.__version__}\n"


@pytest.mark.parametrize(
    "wrong",
    [
        ["convert"],
        [PERSONS, "--to", "pdf"],
        [PERSONS, "--set", "NAME"],
        [PERSONS, "--max-size", "x"],
        ["valdate", PERSONS],
    ],
)
def test_wrong_usage_is_exit_2(wrong):
    assert run(*wrong).returncode == 2


@pytest.mark.parametrize("line", ["|no source", "a|b|c|d|e|f", "======="])
def test_rewriting_in_place_needs_force_to_lose_a_line(tmp_path, line):
    (path := tmp_path / "d.txt").write_text(data := f"{HEADER}a\n{line}\n")
    for output in (path, f"{tmp_path}/"):
        done = run(path, "-o", output, "--to", "beacon")
        assert (done.returncode, "d.txt:5: error: rewriting" in done.err, path.read_text()) == (1, True, data)
    assert run(path, "-o", path, "--force").returncode == 0
    assert path.read_text().endswith("\n\na\n")


def test_rewriting_in_place_is_noticed_through_standard_input(tmp_path):
    (path := tmp_path / "d.txt").write_text(data := f"{HEADER}a\n|b\n")
    for syntax in ("beacon", "nt"):
        with path.open("rb") as file:
            assert subprocess.run([*COMMAND, "-", "-o", path, "--to", syntax], stdin=file).returncode == 1
    assert path.read_text() == data


def test_a_dump_that_loses_nothing_is_rewritten_in_place(tmp_path):
    (path := tmp_path / "d.txt").write_text(f"{HEADER}b\na\nb\n")
    assert (run(path, "-o", path).returncode, path.read_text().endswith("\n\na\nb\n")) == (0, True)
