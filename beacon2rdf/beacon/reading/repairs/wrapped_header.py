"""The last meta line, wrapped by an editor, so that its end looks like the first link."""

import re
from collections.abc import Sequence

from ....model.findings import Findings
from ... import grammar
from ...grammar import Line

_MOST_LINES = 10
_WORD = re.compile(r"(?<!\S)[^\W\d_]{2,}[.,;:)]*(?!\S)")


def without_wrapped_lines(sample: list[Line], last_field: tuple[int, str], findings: Findings) -> list[Line]:
    """Identifiers may have spaces too, so prose is skipped only if it also stands apart from the lines below it."""
    number, name = last_field
    count = 0
    for line_number, line in sample[:_MOST_LINES] if grammar.takes_prose(name) else ():
        if line_number != number + count + 1 or "|" in line or "\t" in line.strip() or not _WORD.search(line):
            break
        count += 1
    size = next((size for size in range(count, 0, -1) if _stand_apart(sample[:size], sample[size:])), 0)
    for wrapped in sample[:size]:
        findings.add("stray-text", f"this looks like the rest of {name}, and was skipped", *wrapped)
    return sample[size:]


def _stand_apart(lines: Sequence[Line], links: Sequence[Line]) -> bool:
    sources = [line.partition("|")[0] for _, line in links]
    if not sources:
        return all(line[0].isspace() for _, line in lines) and grammar.is_prose(lines[0][1])
    is_indented = all(line[0].isspace() for _, line in lines) and not any(
        source[:1].isspace() for source in sources[:5]
    )
    is_prose = grammar.is_prose(lines[0][1]) and not any(map(grammar.is_prose, sources))
    has_gap = links[0][0] > lines[-1][0] + 1 and links[-1][0] - links[0][0] < 1.5 * len(links)
    are_numbers = all(re.search("[0-9]", source) and not _WORD.search(source) for source in sources)
    if is_indented:
        return grammar.is_prose(lines[0][1]) or has_gap or are_numbers
    return (is_prose and has_gap) or (are_numbers and (is_prose or has_gap))
