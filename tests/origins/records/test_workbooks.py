import io

import openpyxl
import pytest
from support import A, B, C, refused_register, register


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
