import csv

from support import HEADER, S, converted


def test_csv_cells_are_no_formulas():
    rows = list(csv.reader(converted(HEADER + 'a|=1+1|@x|b\nc|-"2", 3\nd|5\n', "csv").decode().splitlines()))
    assert rows[0] == ["source", "relation", "target", "label", "hits", "description"]
    assert [row[3:] for row in rows[1:]] == [["'=1+1", "", "'@x"], ['\'-"2", 3', "", ""], ["", "5", ""]]
    assert rows[1][0] == S + "a"
