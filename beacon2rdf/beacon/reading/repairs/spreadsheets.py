"""Undoing what a spreadsheet did to the link lines when it saved them."""

import csv
import re
from collections.abc import Sequence
from functools import cache

from ....model.findings import Findings, Report
from ....uris.authorities import GND
from ...grammar import IN_QUOTES, Line

_NUMBER = rf'\s*+"?(?:https?://d-nb\.info/gnd/|\(DE-588\))?(?i:{GND.identifier})"?\s*+'
_EACH_IN_QUOTES = re.compile(r'"(?:[^"]|"")++"(?:\|(?:"(?:[^"]|"")*+"|[0-9]*+))++')
_TABBED = re.compile(r"\s*+[^\t]++\t\s*+\S")


@cache
def _separated_by(mark: str) -> re.Pattern[str]:
    """Return an expression for lines in which this mark can only be a separator."""
    if mark == "\t":
        return _TABBED
    cell = f"[^{mark}]"
    after_gnd_number = f"{_NUMBER}{mark}"
    doubled = f"{cell}++{mark}{mark}{cell}"  # As in a concordance without labels.
    before_number_or_url = rf'{cell}++{mark}(?:{cell}*+{mark})?(?:{_NUMBER}{mark}*$|\s*"?https?://)'
    return re.compile(f"{after_gnd_number}|{doubled}|{before_number_or_url}")


_SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas"}


class LineSplitter:
    """Splits link lines into tokens: at bars, unless the sample shows otherwise."""

    def __init__(self, first_meta_line: str, sample: Sequence[Line], findings: Findings) -> None:
        self._separator = _find_separator([line for _, line in sample])
        self._padding = "" if self._separator else _find_padding(first_meta_line)
        if self._separator:
            name = _SEPARATORS[self._separator]
            findings.add("separator", f"the lines have no bars; {name} were taken to separate the tokens", *sample[0])
        elif sample and not self._padding and all(_has_inner_semicolon(line) for _, line in sample):
            message = "every line has a semicolon, which was read as part of the identifier; if it is none, put bars"
            findings.add("column-doubt", message, *sample[0])

    @property
    def is_plain(self) -> bool:
        return not self._separator and not self._padding

    def split(self, line: str, report: Report) -> list[str]:
        if self._separator:
            return _split_cells(line, self._separator)
        if self._padding and line.rstrip().endswith(self._padding):
            report("separator", f"the {self._padding} that pads this line, as it does the header, was removed")
            line = line.rstrip().rstrip(self._padding)
        if line.startswith('"') and (quoted := IN_QUOTES.fullmatch(line)):
            report("separator", "the quotes around the line were removed")
            line = quoted[1].replace('""', '"')
        elif line.startswith('"') and _EACH_IN_QUOTES.fullmatch(line):
            report("separator", "the quotes around the tokens were removed")
            return _split_cells(line, "|")
        if "\t" in line and "|" not in line and _TABBED.match(line):
            report("separator", "the line has no bar; its tab was taken to separate the tokens")
            return _split_cells(line.strip(), "\t")
        return line.split("|")


def _has_inner_semicolon(line: str) -> bool:
    return ";" in line.rstrip("; ") and "|" not in line


def _find_separator(lines: list[str]) -> str:
    """Return the mark that separates the tokens of nine lines in ten, if no line has a bar."""
    text = "".join(lines)
    if "|" in text:
        return ""
    for separator in (mark for mark in _SEPARATORS if mark in text):
        shape = _separated_by(separator)
        if 10 * sum(1 for line in lines if shape.match(line)) >= 9 * len(lines):
            return separator
    return ""


def _find_padding(first_meta_line: str) -> str:
    """Return the mark that a spreadsheet has padded the lines with. It fills every row, the first included."""
    last = first_meta_line.rstrip()[-1:]
    return last if last in (";", ",") else ""


def _split_cells(line: str, separator: str) -> list[str]:
    try:
        cells = next(csv.reader([line], delimiter=separator, strict=True)) if '"' in line else line.split(separator)
    except csv.Error:
        cells = line.split(separator)
    # Three cells with an empty last one read the same as two, but four would be taken for four tokens.
    while len(cells) > 1 and not cells[-1].strip():
        cells.pop()
    return cells
