import pytest

from beacon2rdf import OptionError
from beacon2rdf.model.options import parse_size


def test_sizes_are_powers_of_1024():
    assert [parse_size(text) for text in ("100", "1k", "1.5 MiB", "8G")] == [100, 1024, 1536 * 1024, 8 << 30]


def test_a_bad_size_shows_a_good_one():
    with pytest.raises(OptionError, match="like 500M"):
        parse_size("big")
