import bz2
import gzip
import lzma
import os
import resource
import signal
import subprocess

import pytest
from pyoxigraph import RdfFormat
from servers import wait_until
from support import BROKEN_LATE, COMMAND, HEADER, PERSONS, TURTLE, hear_ctrl_c, limit, numbered_dump, run, triples

import beacon2rdf


@pytest.mark.parametrize(("suffix", "kind"), [(".gz", gzip), (".bz2", bz2), (".xz", lzma)])
def test_the_extension_picks_syntax_and_compression(suffix, kind, tmp_path):
    run(PERSONS, "-o", tmp_path / f"a.nt{suffix}")
    assert triples(kind.decompress((tmp_path / f"a.nt{suffix}").read_bytes())) == triples(TURTLE, RdfFormat.TURTLE)


def test_a_replaced_file_keeps_its_mode_and_its_symbolic_link(tmp_path):
    (tmp_path / "real.ttl").touch(0o640)
    (tmp_path / "link.ttl").symlink_to("real.ttl")
    run(PERSONS, "-o", tmp_path / "link.ttl")
    assert ((tmp_path / "real.ttl").read_bytes(), (tmp_path / "real.ttl").stat().st_mode & 0o777) == (TURTLE, 0o640)


def test_a_late_error_keeps_the_old_file(old):
    assert run("-", "-o", old, stdin=BROKEN_LATE.encode()).returncode == 1


def test_strict_keeps_the_old_file(old):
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
    with subprocess.Popen([*COMMAND, "-", "-o", old], stdin=pipe, stderr=pipe, preexec_fn=hear_ctrl_c) as process:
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


def test_a_replaced_file_keeps_its_owner_and_group(tmp_path):
    (path := tmp_path / "a.ttl").touch()
    owner = (33, 34) if os.getuid() == 0 else (os.getuid(), max([os.getgid(), *os.getgroups()]))
    os.chown(path, *owner)
    run(PERSONS, "-o", path)
    assert (path.read_bytes(), path.stat().st_uid, path.stat().st_gid) == (TURTLE, *owner)


def test_a_file_is_synced_whole_before_it_replaces_the_old(tmp_path, monkeypatch):
    (path := tmp_path / "a.ttl").write_bytes(b"old")
    synced = []
    monkeypatch.setattr(os, "fsync", lambda file: synced.append((os.fstat(file).st_size, path.read_bytes())))
    beacon2rdf.convert(PERSONS, path)
    assert synced[0] == (len(TURTLE), b"old")
