import bz2
import gzip
import lzma

import pytest
from support import numbered_dump, refusal


@pytest.mark.parametrize("kind", [gzip, bz2, lzma], ids=lambda kind: kind.__name__)
def test_a_damaged_archive_stops_the_run(kind):
    whole = kind.compress(numbered_dump(3000).encode())
    for damaged in (whole[:-5], whole[:20] + bytes(30) + whole[50:], whole + b"junk"):
        assert refusal(damaged).code in ("cut-off", "not-beacon", "no-usable-links")
    assert refusal(whole[:-5]).code == "cut-off"
