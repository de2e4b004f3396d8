from support import HEADER, read_all


def test_findings_are_counted_exactly_and_kept_by_the_hundred():
    findings = read_all(HEADER + "a\n" + "|x\n" * 500)[1].findings
    assert (findings.counts, len(findings)) == ({"no-source": 500}, 100)
    assert str(next(iter(findings))) == "<stream>:5: error: there is no source identifier [no-source]"
