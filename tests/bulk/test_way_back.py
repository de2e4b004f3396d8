import resource

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from strategies import dumps, dumps_with_plain_runs
from support import SEE_ALSO, S, T, converted, extracted, limit, link_lines, little_memory, outcome, run

from beacon2rdf import BeaconError

COUNTING = {"invert": True, "count": True, "meta": {"TARGET": T}}


def way_back(triples, options):
    try:
        return extracted(triples, **{**options, "meta": {"TIMESTAMP": "2026-01-31", **options.get("meta", {})}})
    except BeaconError as error:
        return error.code


@settings(max_examples=150)
@given(dumps() | dumps_with_plain_runs(), st.sampled_from([{}, COUNTING]))
def test_spilling_changes_nothing(data, options):
    assume(not isinstance(outcome(data), str))
    in_memory = way_back(converted(data), options)
    with little_memory():
        assert way_back(converted(data), options) == in_memory


def test_counting_sums_a_source_over_all_partitions():
    triples = "".join(f"<{T}{number % 50}> <{SEE_ALSO}> <{S}{number % 2}> .\n" for number in range(200))
    with little_memory():
        assert link_lines(extracted(triples, **COUNTING)[0]) == ["0|25", "1|25"]


@pytest.mark.parametrize("command", [["extract", "-"], ["-", "--to", "beacon"], ["-", "--only", "metadata"]])
def test_a_full_temporary_folder_is_explained_and_left_empty(tmp_path, command):
    line = f"<{S}{{0}}> <{SEE_ALSO}> <{T}{{0}}> .\n" if "extract" in command else f"{S}{{0}}||{T}{{0}}\n"
    data = "".join(line.format(f"{number:0100}") for number in range(130_000)).encode()
    done = run(*command, stdin=data, env={"TMPDIR": str(tmp_path)}, preexec_fn=limit(resource.RLIMIT_FSIZE, 1 << 20))
    assert (done.returncode, "set TMPDIR" in done.err, list(tmp_path.iterdir())) == (1, True, [])
