import io
import os
import resource
import subprocess
import time

import pytest
from support import COMMAND, HEADER, as_file, converted, limit, numbered_dump

import beacon2rdf


@pytest.mark.parametrize("syntax", ["nt", "jsonld", "rdfxml", "csv", "beacon"])
def test_a_short_write_to_unbuffered_output_is_an_error(tmp_path, syntax):
    data = numbered_dump(300).encode()
    cap = limit(resource.RLIMIT_FSIZE, len(converted(data, syntax)) - 10)
    with (tmp_path / "out").open("wb") as file:
        done = subprocess.run(
            [*COMMAND, "-", "--to", syntax, "--dump-iri=urn:x:a-dump-with-a-long-name-that-makes-no-output-shorter"],
            input=data,
            stdout=file,
            stderr=subprocess.PIPE,
            preexec_fn=cap,
            env={**os.environ, "PYTHONUNBUFFERED": "1"},
        )
    assert (done.returncode, done.stderr) == (1, b"<stdout>: error: cannot write: File too large\n")


def test_a_file_that_takes_a_little_at_a_time_gets_everything():
    class Slow(io.BytesIO):
        def write(self, data):
            return super().write(data[:7])

    beacon2rdf.convert(as_file(numbered_dump(20)), file := Slow(), to="nt")
    assert file.getvalue() == converted(numbered_dump(20))


def test_non_blocking_input_is_read_past_a_pause():
    source, sink = os.pipe()
    os.set_blocking(source, False)
    with subprocess.Popen([*COMMAND, "-", "--to=csv", "-q"], stdin=source, stdout=subprocess.PIPE) as process:
        for piece in (HEADER + "a\n", "b\n"):
            os.write(sink, piece.encode())
            time.sleep(1)
        os.close(sink)
        assert process.stdout.read() == converted(HEADER + "a\nb\n", "csv")
    os.close(source)


@pytest.mark.parametrize("unbuffered", ["", "1"])
def test_non_blocking_output_waits_for_its_reader(tmp_path, unbuffered):
    (tmp_path / "a.txt").write_text(numbered_dump(20_000))
    source, sink = os.pipe()
    os.set_blocking(sink, False)
    environment = {**os.environ, "PYTHONUNBUFFERED": unbuffered}
    with subprocess.Popen([*COMMAND, tmp_path / "a.txt", "--to=csv", "-q"], stdout=sink, env=environment) as process:
        os.close(sink)
        with os.fdopen(source, "rb") as pipe:
            assert (pipe.read(), process.wait()) == (converted(numbered_dump(20_000), "csv"), 0)
