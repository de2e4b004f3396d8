import pytest
from support import HEADER, SEE_ALSO, S, T, codes, read_all

from beacon2rdf import Link, OptionError


def test_nfkc_can_be_turned_off():
    data = HEADER + "ﬁ|E=mc²\n"
    assert read_all(data)[0][0][2:4] == (T + "fi", "E=mc2")
    assert read_all(data, nfkc=False)[0][0][2:4] == (T + "%EF%AC%81", "E=mc²")
    assert (codes(data), codes(HEADER + " a \t|x²\n")) == ({"normalized": 1}, {})


def test_targetid_announces_target_tokens():
    assert read_all(f"#PREFIX: {S}\n#TARGET: {T}{{TARGETID}}\na|x\n")[0][0].target == T + "x"


def test_a_line_without_a_target_token_uses_target_beside_targetprefix():
    both = read_all(HEADER + f"#TARGETPREFIX: {T}p/\na\nb|1|c/d\n")[0]
    assert [link.target for link in both] == [T + "a", T + "p/c/d"]


def test_a_url_that_fits_is_not_encoded_again():
    assert read_all(HEADER + f"{S}K%C3%B6ln\n")[0][0][:3] == (S + "K%C3%B6ln", SEE_ALSO, T + "K%C3%B6ln")


def test_two_lines_run_together_are_doubted():
    data = HEADER + "".join(f"n{n}|Name\n" for n in range(200)) + "a|Name b|Other name\n"
    assert codes(data) == {"column-doubt": 1}


def test_a_hyphen_in_columns_skips_a_token():
    assert read_all(HEADER + "x|a|L|more\n", columns=["-", "source", "label"])[0] == [
        Link(S + "a", SEE_ALSO, T + "a", "L")
    ]


def test_columns_must_name_the_source():
    with pytest.raises(OptionError, match="must name source"):
        read_all(HEADER, columns=["label"])
