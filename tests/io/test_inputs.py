import gzip
import random
import resource
import time

import pytest
from support import HEADER, PERSONS, limit, run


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
