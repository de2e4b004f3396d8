"""Lines that other programs put around a dump: a Markdown code fence, or a spreadsheet's "sep=|"."""

import re

from ....model.findings import Findings

_FENCE = re.compile(r"\s*(`{3,}+|~{3,}+)\s*[\w+-]*\s*")
_SEPARATOR_LINE = re.compile(r'"?sep=."?[\s;,]*', re.IGNORECASE)


class ForeignLines:
    """Skips such lines, and whatever follows the end of a fence."""

    def __init__(self, findings: Findings) -> None:
        self.is_fenced = False
        self._closing_line: int | None = None
        self._findings = findings

    def skips(self, number: int, line: str, is_above_header: bool) -> bool:
        fence = _FENCE.fullmatch(line)
        # Tildes could be an identifier.
        if fence and (is_above_header or self.is_fenced or fence[1].startswith("`")):
            if self.is_fenced and not is_above_header:
                self._closing_line = self._closing_line or number
            self.is_fenced = self.is_fenced or is_above_header
            self._findings.add("stray-text", "a code fence was skipped", number, line)
            return True
        if self._closing_line and number > self._closing_line and line.strip():
            self._findings.add("stray-text", "text after the code fence was skipped", number, line)
            return True
        if is_above_header and _SEPARATOR_LINE.fullmatch(line):
            self._findings.add("stray-text", "a spreadsheet's line that names the separator was skipped", number, line)
            return True
        return False
