import json

import pytest
from support import S, T, run

from beacon2rdf import DumpError
from beacon2rdf.io.jsonld_guard import shallow_jsonld

LINK = {"@id": S + "a", "t0": {"@id": T + "a"}}
CHAINS = {
    "terms": {**{f"t{n}": f"t{n + 1}" for n in range(20_000)}, "t20000": S},
    "prefixes": {**{f"t{n}": {"@id": f"t{n + 1}:x/"} for n in range(20_000)}, "t20000": S},
    "circle": {f"t{n}": f"t{(n + 1) % 20_000}" for n in range(20_000)},
}


@pytest.mark.parametrize("context", CHAINS.values(), ids=CHAINS)
@pytest.mark.parametrize("command", ["extract", "validate"])
def test_a_long_chain_of_terms_is_refused(context, command):
    done = run(command, "-", stdin=json.dumps({"@context": context, **LINK}).encode())
    assert (done.returncode, "over 1,000 terms" in done.err + done.out) == (1, True)


def test_a_large_flat_context_is_read():
    document = {"@context": {f"t{n}": f"{S}p{n}" for n in range(20_000)}, **LINK}
    assert "1 link" in run("extract", "-", stdin=json.dumps(document).encode()).err


@pytest.mark.parametrize("size", [7, 1000])
def test_a_context_is_found_however_it_is_spelt_and_cut(size):
    scoped = {"x": {"@id": S, "@context": CHAINS["terms"]}}
    data = json.dumps({"@graph": [{"ä": 1, "@context": [None, scoped]}]}).replace("@context", "\\u0040conte\\u0078t")
    with pytest.raises(DumpError, match="chain"):
        list(shallow_jsonld((data[start : start + size].encode() for start in range(0, len(data), size)), "a"))
