from support import (
    EXAMPLES,
    S,
    T,
    extracted,
    fields_of,
    link_lines,
    numbered_dump,
    run,
)


def test_set_wins_over_the_header_file_and_that_over_the_description(tmp_path):
    (tmp_path / "header.txt").write_text("#NAME: By hand\n#CONTACT: desk@example.org\n#ISIL: DE-1\n")
    fields = fields_of(
        extracted(EXAMPLES / "persons.ttl", header=tmp_path / "header.txt", meta={"ISIL": "DE-2", "FEED": ""})[0]
    )
    assert [fields.get(name) for name in ("NAME", "ISIL", "INSTITUTION", "FEED")] == [
        "By hand",
        "DE-2",
        "Example Library",
        None,
    ]


def test_a_dump_that_halves_needs_force(tmp_path):
    dump, old = tmp_path / "beacon.txt", numbered_dump(7)
    dump.write_text(old)
    done = run("extract", EXAMPLES / "persons.ttl", "-o", dump)
    assert (done.returncode, "--force" in done.err, dump.read_text()) == (1, True, old)
    assert run("extract", EXAMPLES / "persons.ttl", "-o", dump, "--force").returncode == 0
    assert len(link_lines(dump.read_text())) == 3


def test_a_doubtful_pattern_is_reported_once():
    assert extracted(f"source\n{S}a\n", meta={"TARGET": T + "page.html"})[1] == {"pattern-doubt": 1}
