import io
import resource

import openpyxl
import pytest
from support import UNDER_GND, A, B, C, limit, refused_register, register, run

import beacon2rdf


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name == "Hidden" else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


BOOK = workbook(Hidden=[["gnd"], [C]], People=[["gnd"], [A]], Places=[["gnd"], [B]])


def test_a_hidden_sheet_is_skipped_and_a_second_one_reported():
    assert register(BOOK) == ([f"{A} {A}"], {"stray-text": 1})


@pytest.mark.parametrize(("sheet", "number"), [("places", B), (2, B), ("1", A), ("Hidden", C)])
def test_a_sheet_is_chosen_by_name_or_number(sheet, number):
    assert register(BOOK, sheet=sheet) == ([f"{number} {number}"], {})


def test_an_unknown_sheet_lists_the_known():
    assert "1 'People', 2 'Places'" in refused_register(BOOK, sheet="Works").message


def test_an_error_cell_is_empty():
    data = workbook(People=[["gnd", "target", "name"], [A, "#N/A", "Anna"], [B, 7, "#REF!"]])
    assert register(data) == ([f"{B} 7"], {"no-target": 1})


def with_cells(**cells):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for place, value in cells.items():
        book.active[place] = value
    book.save(file)
    return file.getvalue()


def test_a_table_far_down_keeps_its_lines_and_columns():
    data = with_cells(C1000000="gnd", C1000001=A, C1000002="x1")
    with beacon2rdf.extract(io.BytesIO(data), meta=UNDER_GND, columns={"source": 3}) as dump:
        assert [link.source[-9:] for link in dump] == [A]
    assert [(finding.code, finding.line) for finding in dump.findings] == [("bad-identifier", 1000002)]


@pytest.mark.parametrize("cap", [1 << 30, resource.RLIM_INFINITY])
def test_a_stray_cell_far_from_the_table_is_refused(cap):
    done = run(
        "extract", "-", stdin=with_cells(A1="gnd", A2=A, CU1000000="x"), preexec_fn=limit(resource.RLIMIT_AS, cap)
    )
    assert (done.returncode, "stray cells" in done.err) == (1, True)


def test_a_damaged_workbook_is_refused():
    assert "not a readable workbook" in refused_register(BOOK[:-200]).message
