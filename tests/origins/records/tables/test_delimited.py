import pytest
from support import A, B, S, T, register

OWN = {"PREFIX": S, "TARGET": T}


def test_a_late_stray_quote_in_tsv_swallows_nothing():
    rows = [f"n{number}\tName\n" for number in range(30_010)]
    rows[29_999], rows[30_004] = 'open\t"Der Alte\n', 'close\t5"\n'
    links, counts = register("id\tname\n" + "".join(rows), meta=OWN)
    assert (len(links), f'{S}open open "Der Alte' in links, counts) == (30_010, True, {})


@pytest.mark.parametrize(
    ("cell", "label"), [('"a ""b"""', 'a "b"'), ('"a\tb"', "a b"), ('"a\nb"', "a b"), ('"a" b', '"a" b')]
)
def test_quotes_in_tsv_count_where_a_spreadsheet_wrote_them(cell, label):
    assert register(f"id\tname\n1\t{cell}\n2\tx\n3\ty\n", meta=OWN)[0][0] == f"{S}1 1 {label}"


@pytest.mark.parametrize("before", [1, 5000])
def test_a_wider_row_without_a_header_is_reported(before):
    links, counts = register("".join(f"{B},p{n}\n" for n in range(before)) + f"{A},Muster, Anna,7\n")
    assert (len(links), counts) == (before, {"too-many-tokens": 1})


def test_an_empty_cell_too_many_is_doubted():
    assert register(f"gnd,name,hits\n{B},N,1\n{B},N,2\n{A},Muster, Anna,\n")[1]["column-doubt"] == 1


def test_a_quoted_cell_that_holds_rows_is_doubted():
    assert register('id,name\n1,"Der Alte\n2,x\n3,5"\n', meta=OWN)[1]["column-doubt"] == 1


def test_a_database_s_null_is_no_label():
    assert register(f"gnd\tname\n{A}\t\\N\n{B}\tNULL\n") == ([f"{A} {A}", f"{B} {B}"], {})
