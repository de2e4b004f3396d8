import pytest
from support import EXAMPLES, HEADER, as_file, numbered_dump, refusal

import beacon2rdf
from beacon2rdf import OptionError


@pytest.mark.parametrize(
    ("data", "options"),
    [
        (HEADER + "a|" + "x" * 65535 + "\n", {}),
        (HEADER + "#NAME: x\n" * 120_000, {}),
        (numbered_dump(1000), {"max_size": 1000}),
        (HEADER + "#MESSAGE: " + "{label}" * 5000 + "\na|" + "x" * 60_000, {}),
    ],
    ids=["line", "header", "input", "template"],
)
def test_input_past_a_limit_is_too_large(data, options):
    assert refusal(data, **options).code == "too-large"


def test_strict_fails_on_a_warning():
    assert "duplicate" in refusal(HEADER + "a\na\n", strict=True).message


def test_links_can_be_read_once():
    with beacon2rdf.read(EXAMPLES / "persons.txt") as dump:
        assert len(list(dump)) == 3
        with pytest.raises(OptionError, match="once"):
            list(dump)


def test_links_are_streamed():
    file = as_file(numbered_dump(200_000))
    with beacon2rdf.read(file) as dump:
        next(iter(dump))
        assert file.tell() < 200_000
