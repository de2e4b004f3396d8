"""A meta line that has lost its line break, and so stands at the end of the one before."""

from collections.abc import Iterator

from ....model.findings import Report
from ... import grammar


def fields_in_line(name: str, value: str, report: Report) -> Iterator[tuple[str, str]]:
    """Yield the name and value of a meta line, and of each one that is glued to it."""
    while (start := grammar.find_glued_field(name, value)) is not None:
        glued = grammar.read_meta_line(value[start:])
        if not glued:
            break
        yield name, value[:start]
        report("field-repaired", f"{glued[0]} is glued to the end of {name}, and was read as a line of its own")
        name, value = glued
    yield name, value
