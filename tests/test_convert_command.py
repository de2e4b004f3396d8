"""Inputs, outputs and failure, as a user meets them."""

import bz2
import gzip
import lzma
import os
import pty
import random
import resource
import signal
import subprocess
import time
from contextlib import suppress

import pytest
from pyoxigraph import RdfFormat
from servers import wait_until
from support import COMMAND, EXAMPLES, HEADER, numbered_dump, run, triples

import beacon2rdf

PERSONS = EXAMPLES / "persons.txt"
TURTLE = PERSONS.with_suffix(".ttl").read_bytes()
BROKEN_LATE = numbered_dump(20_000) + "#PREFIX: http://example.net/\n"


@pytest.fixture
def old(tmp_path):
    """An output from an earlier run, which must be alone and whole afterwards."""
    (tmp_path / "out").mkdir()
    path = tmp_path / "out/old.nt"
    path.write_text("old")
    yield path
    assert [(file.name, file.read_text()) for file in path.parent.iterdir()] == [("old.nt", "old")]


def limit(kind, size):
    return lambda: resource.setrlimit(kind, (size, size))


def test_a_file_alone_is_converted_to_turtle():
    done = run(PERSONS)
    assert (done.returncode, done.stdout, done.err) == (0, TURTLE, f"{PERSONS}: 3 links, 3 triples\n")


def test_standard_input_and_dev_stdout():
    assert run("-", "-o", "/dev/stdout", "--quiet", stdin=gzip.compress(PERSONS.read_bytes())).stdout == TURTLE


def test_version_and_wrong_usage():
    assert run("--version").out == f"beacon2rdf {beacon2rdf.__version__}\n"
    for wrong in (
        ["convert"],
        [PERSONS, "--to", "pdf"],
        [PERSONS, "--set", "NAME"],
        [PERSONS, "--max-size", "x"],
        ["valdate", PERSONS],
    ):
        assert run(*wrong).returncode == 2


@pytest.mark.parametrize(("suffix", "kind"), [(".gz", gzip), (".bz2", bz2), (".xz", lzma)])
def test_the_extension_picks_syntax_and_compression(suffix, kind, tmp_path):
    run(PERSONS, "-o", tmp_path / f"a.nt{suffix}")
    assert triples(kind.decompress((tmp_path / f"a.nt{suffix}").read_bytes())) == triples(TURTLE, RdfFormat.TURTLE)


def test_a_replaced_file_keeps_its_mode_and_its_symbolic_link(tmp_path):
    (tmp_path / "real.ttl").touch(0o640)
    (tmp_path / "link.ttl").symlink_to("real.ttl")
    run(PERSONS, "-o", tmp_path / "link.ttl")
    assert ((tmp_path / "real.ttl").read_bytes(), (tmp_path / "real.ttl").stat().st_mode & 0o777) == (TURTLE, 0o640)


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


def test_a_url_names_the_dump_and_its_secrets_stay_out(web):
    (web.folder / "b.txt").write_text(HEADER + "a\n")
    done = run(web.url.replace("//", "//user:hunter2@") + "/b.txt?token=hunter3")
    assert f"<{web.url}/b.txt#dump>" in done.out
    assert "hunter" not in done.out + done.err


def test_a_password_that_breaks_its_url_stays_out_too(web, tmp_path):
    done = run(web.url.replace("//", "//user:hunter/2#x@") + "/b.txt", "http://[", "-o", tmp_path)
    assert (done.returncode, "hunter" in done.err) == (1, False)


def test_unreadable_input_gives_one_line(tmp_path, web, scripted, old):
    scripted.answers += [(200, {"Content-Length": 9999}, HEADER.encode()), lambda _: time.sleep(1)]
    cases = {
        tmp_path / "missing.txt": "no such file",
        tmp_path: "folder",
        web.url + "/missing": "HTTP 404",
        scripted.url + "/short": "[cut-off]",
        scripted.url + "/slow": "timed out",
    }
    for source, cause in cases.items():
        done = run(source, "-o", old, env={"BEACON2RDF_TIMEOUT": "0.3"})
        assert (done.returncode, done.err.count("\n"), cause in done.err) == (1, 1, True), done.err


def test_a_late_error_and_strict_keep_the_old_file(old):
    assert run("-", "-o", old, stdin=BROKEN_LATE.encode()).returncode == 1
    assert run("-", "-o", old, "--strict", stdin=(HEADER + "a\na\n").encode()).returncode == 1


@pytest.mark.parametrize("syntax", ["nt", "jsonld", "beacon"])
def test_a_full_disk_keeps_the_old_file(old, syntax):
    done = run(
        "-",
        "-o",
        old,
        "--to",
        syntax,
        stdin=numbered_dump(5000).encode(),
        preexec_fn=limit(resource.RLIMIT_FSIZE, 4096),
    )
    assert (done.returncode, "cannot write" in done.err) == (1, True)


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="needs /dev/full")  # noqa: PTH110
def test_a_full_standard_output():
    done = subprocess.run(["sh", "-c", '"$@" > /dev/full', "sh", *COMMAND, PERSONS], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "<stdout>: error: cannot write: No space left on device\n")


@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
def test_an_interruption_keeps_the_old_file(old, interruption):
    pipe = subprocess.PIPE
    listening = lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)  # noqa: E731
    with subprocess.Popen([*COMMAND, "-", "-o", old], stdin=pipe, stderr=pipe, preexec_fn=listening) as process:
        process.stdin.write(numbered_dump(5000).encode())
        process.stdin.flush()
        wait_until(lambda: len(list(old.parent.iterdir())) == 2)
        process.send_signal(interruption)
        assert (process.wait(), b"Traceback" in process.stderr.read()) == (128 + interruption, False)


@pytest.mark.parametrize("syntax", ["ttl", "rdfxml", "csv"])
def test_a_closed_pipe_ends_quietly(tmp_path, syntax):
    (tmp_path / "a.txt").write_text(numbered_dump(20_000))
    with subprocess.Popen(
        [*COMMAND, tmp_path / "a.txt", "--to", syntax], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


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


ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
HOSTILE = {
    "endless line": (lambda: gzip.compress(HEADER.encode()) + gzip.compress(b"a" * (1 << 24)) * 200, "too-large"),
    "endless header": (lambda: gzip.compress(b"#NAME: x\n" * (1 << 20)) * 200, "too-large"),
    "endless blank": (lambda: gzip.compress(b"\n" * (1 << 24)) * 200, "too-large"),
    "endless attribute": (
        lambda: gzip.compress(b'<beacon name="') + gzip.compress(b"a" * (1 << 24)) * 200,
        "too-large",
    ),
    "nested entities": (
        lambda: f'<!DOCTYPE beacon [<!ENTITY e0 "x">{ENTITIES}]><beacon name="&e10;"/>'.encode(),
        "bad-xml",
    ),
    "external entity": (
        lambda: f'<!DOCTYPE beacon [<!ENTITY e SYSTEM "{PERSONS.as_uri()}">]><beacon>&e;</beacon>'.encode(),
        "bad-xml",
    ),
    "random bytes": (lambda: random.Random(1).randbytes(1 << 20), "not-beacon"),
}


@pytest.mark.parametrize(("make", "code"), HOSTILE.values(), ids=HOSTILE)
def test_hostile_input_is_refused_under_a_memory_cap(make, code, tmp_path, old):
    (tmp_path / "in").write_bytes(make())
    done = run(tmp_path / "in", "-o", old, preexec_fn=limit(resource.RLIMIT_AS, 1 << 30))
    assert (done.returncode, f"[{code}]" in done.err) == (1, True), done.err


@pytest.fixture
def two(tmp_path):
    (tmp_path / "a.txt").write_text(HEADER + "a|x\nb\n")
    (tmp_path / "b.txt").write_text(HEADER + "a|x\nc\n")
    return tmp_path / "a.txt", tmp_path / "b.txt"


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(
    ("syntax", "parser"), [("ttl", RdfFormat.TURTLE), ("jsonld", RdfFormat.JSON_LD), ("rdfxml", RdfFormat.RDF_XML)]
)
def test_several_inputs_in_one_output_share_no_triple(two, jobs, syntax, parser):
    separately = {triple for path in two for triple in triples(run(path, "--to", "nt").stdout)}
    assert triples(run(*two, "--to", syntax, "--jobs", jobs).stdout, parser) == sorted(separately)


@pytest.mark.parametrize("jobs", ["1", "3"])
def test_one_bad_input_does_not_stop_the_others(two, tmp_path, jobs, old):
    (tmp_path / "bad.txt").write_text(BROKEN_LATE)
    inputs = [two[0], tmp_path / "bad.txt", two[1], "--jobs", jobs]
    done = run(*inputs, "--to", "nt", "-o", f"{tmp_path}/rdf/")
    assert (done.returncode, sorted(path.name for path in (tmp_path / "rdf").iterdir())) == (1, ["a.nt", "b.nt"])
    assert "bad.txt:20004: error" in done.err
    assert done.err.endswith("2 dumps with 4 links; 1 failed\n")
    assert run(*inputs, "-o", old).returncode == 1
    assert len(triples(run(*inputs, "--to", "nt", "--only", "links").stdout)) == 4


def test_clashes_are_errors_before_anything_is_written(two, tmp_path, old):
    (tmp_path / "old.txt").write_text(HEADER)
    (tmp_path / "old.xml").write_text("<beacon/>")
    assert "both be written" in run(tmp_path / "old.txt", tmp_path / "old.xml", "--to", "nt", "-o", old.parent).err
    assert "same dump IRI" in run(*two, "--set", "FEED=https://example.org/b.txt", "-o", old).err
    assert "overwrite an input" in run(two[0], "--to", "nt", "-o", two[0]).err


def test_help_imports_nothing_heavy():
    imported = (
        run("--help", env={"PYTHONPROFILEIMPORTTIME": "1"}).err + run(PERSONS, env={"PYTHONPROFILEIMPORTTIME": "1"}).err
    )
    assert not [name for name in ("rdflib", "httpx", "rich", "lxml") if f" {name}\n" in imported]
