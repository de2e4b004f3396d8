"""What copying and pasting does to a dump."""

import pytest
from support import HEADER, S, T, codes, converted, numbered_dump, read_all

DOUBLED = [
    "https://a.example.orghttps://a.example.org/p/",
    "https://a.example.orghttp://b.example.org/",
    "https://a.example.orga.example.org/",
    "https://www.example.orgwww.example.org/",
    "http://https//a.example.org/",
]


def targets(data):
    return [link.target for link in read_all(data)[0]]


@pytest.mark.parametrize("start", [*DOUBLED, "https://https://a.example.org/"])
def test_a_doubled_start_is_doubted_in_every_line(start):
    data = f"#PREFIX: {S}\n" + "".join(f"a{number}||{start}{number}\n" for number in range(3000))
    assert codes(data) == {"url-doubt": 3000}


@pytest.mark.parametrize("start", DOUBLED)
@pytest.mark.parametrize("field", ["PREFIX", "TARGET", "FEED"])
def test_a_doubled_start_is_doubted_once_in_a_field(start, field):
    assert codes(numbered_dump(20), meta={field: start}) == {"url-doubt": 1}


@pytest.mark.parametrize("fence", ["```", "~~~"])
@pytest.mark.parametrize("links", [2, 3000])
def test_nothing_outside_a_code_fence_is_a_link(fence, links):
    data = f"Here it is:\n{fence}text\n{numbered_dump(links, HEADER[16:])}{fence}\n\nEnjoy\n"
    assert (len(targets(data)), codes(data)) == (links, {"stray-text": 4})


def test_a_separator_line_may_stand_above_any_field():
    assert targets("sep=|\n" + HEADER[16:] + "a\n") == [T + "a"]


@pytest.mark.parametrize(
    ("data", "target"),
    [
        (f"#TARGET: {T}x;\n#PREFIX: {S}\na\n", T + "x;a"),
        (f"#PREFIX: {S};;\n#TARGET: {T}{{ID}};;\na;;\n", T + "a"),
        (f"#FORMAT: BEACON;\n#PREFIX: {S};\n#TARGET: {T}{{ID}},;\na;\n", T + "a,"),
        (f'#FORMAT: BEACON;\n#PREFIX: {S};\n"#TARGET: {T}x;";\na;\n', T + "x;a"),
        (f"#PREFIX: {S}\n#TARGET: {T}#NAME: x,\na\n", T + "a"),
        (f"#PREFIX: {S}\n#TARGET: {T}x,\na\n#TARGET: {T}x,\n", T + "x,a"),
    ],
)
def test_a_pattern_keeps_an_ending_that_is_no_padding(data, target):
    assert targets(data) == targets(converted(data, "beacon")) == [target]


def test_a_stray_bar_among_three_tokens_is_still_a_warning():
    assert codes(HEADER + "a|A|x\nb|B|y\nc|C|D|z\n") == {"four-tokens": 1, "column-doubt": 1}


def test_an_orcid_is_checked_at_either_end_and_kept():
    wrong = "https://orcid.org/0000-0002-1825-0098"
    assert (targets(f"{S}a||{wrong}\n"), codes(f"{S}a||{wrong}\n")) == ([wrong], {"check-digit": 1})
