"""Dumps that say themselves that links are missing, by ERROR or by COUNT."""

import re
from collections.abc import Iterator

from ....model.findings import Findings, Report
from ....model.links import Batch
from ....model.text import plural, quoted


class Completeness:
    """Compares what the meta lines say, above or below the links, with the number of links."""

    def __init__(self, findings: Findings) -> None:
        self._findings = findings
        self._stated: tuple[int, Report] | None = None

    def note_field(self, name: str, value: str, report: Report) -> None:
        if name == "ERROR" and value.lower() not in ("", "0", "no", "none", "false"):
            report("maybe-incomplete", f"the dump reports an error, so links may be missing: {quoted(value)}")
        elif name == "COUNT" and re.fullmatch(r"[0-9]{1,15}|[0-9]{1,3}(?:[., ][0-9]{3}){1,4}", value):
            self._stated = int(re.sub("[., ]", "", value)), report

    def checked(self, batches: Iterator[Batch]) -> Iterator[Batch]:
        links = 0
        for batch in batches:
            links += len(batch)
            yield batch
        # Exports count before they filter, so a few less is normal.
        if self._stated and links + 2 < 0.9 * self._stated[0]:
            stated, report = self._stated
            report("maybe-incomplete", f"COUNT is {stated:,}, and the dump has {plural(links, 'link')}; is it cut off?")
