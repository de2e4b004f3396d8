"""The last meta line, wrapped by an editor, so that its end looks like the first link."""

import re
from collections.abc import Sequence

from ....model.findings import Findings
from ... import grammar
from ...grammar import Line

_MOST_LINES = 10
_WORD = re.compile(r"(?<!\S)[^\W\d_]{2,}[.,;:)]*(?!\S)")


def without_wrapped_lines(sample: list[Line], last_field: tuple[int, str], findings: Findings) -> list[Line]:
    """Return the sample without the lines that continue the last meta line.

    Identifiers may have spaces too, so text is skipped only if it also stands apart from the lines below it.
    """
    number, name = last_field
    if not grammar.takes_prose(name):
        return sample
    for size in range(_lines_of_text(sample[:_MOST_LINES], number + 1), 0, -1):
        if _stand_apart(sample[:size], sample[size:]):
            for wrapped in sample[:size]:
                findings.add("stray-text", f"this looks like the rest of {name}, and was skipped", *wrapped)
            return sample[size:]
    return sample


def _lines_of_text(lines: Sequence[Line], first_number: int) -> int:
    """Count the lines that follow the header without a gap, and have words and no separator."""
    for index, (number, line) in enumerate(lines):
        has_separator = "|" in line or "\t" in line.strip()
        if number != first_number + index or has_separator or not _WORD.search(line):
            return index
    return len(lines)


def _stand_apart(lines: Sequence[Line], links: Sequence[Line]) -> bool:
    """Whether the lines differ from the links below them in at least two ways."""
    is_indented = all(line[0].isspace() for _, line in lines)
    is_prose = grammar.is_prose(lines[0][1])
    if not links:
        return is_indented and is_prose
    sources = [line.partition("|")[0] for _, line in links]
    are_links_dense = links[-1][0] - links[0][0] < 1.5 * len(links)
    has_gap = links[0][0] > lines[-1][0] + 1 and are_links_dense
    are_links_numbers = all(re.search("[0-9]", source) and not _WORD.search(source) for source in sources)
    if is_indented and not any(source[:1].isspace() for source in sources[:5]):
        return is_prose or has_gap or are_links_numbers
    is_only_prose = is_prose and not any(map(grammar.is_prose, sources))
    return [is_only_prose, has_gap, are_links_numbers].count(True) >= 2
