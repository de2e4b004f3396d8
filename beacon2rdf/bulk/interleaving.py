"""Writing many lines at once: constant pieces and columns, interleaved by slicing and joined in one call."""

from collections.abc import Sequence

from ..model.columns import Column, as_list

Pieces = list[str | Column]
"""The parts of a row. A string is the same in every row, and a list has a value for each."""


def interleave(pieces: Pieces, rows: int) -> str:
    """Return the text of all rows."""
    constants, columns = [""], []
    for piece in pieces:
        if isinstance(piece, str):
            constants[-1] += piece
        else:
            columns.append(piece)
            constants.append("")
    # A row's last constant and the next row's first are one piece. After each constant is a gap for a value.
    first, *inner, last = constants
    row = [text for constant in (last + first, *inner) for text in (constant, "")]
    # Filling the gaps by slices and joining once is several times faster than formatting each row.
    parts = row * rows
    for index, column in enumerate(columns):
        parts[2 * index + 1 :: len(row)] = as_list(column)
    parts[0] = first
    parts.append(last)
    return "".join(parts)


def only_where(present: Sequence[object], pieces: Pieces) -> Pieces:
    """Return the pieces, left out of the rows where `present` is empty."""
    if all(present):
        return pieces
    rows = interleave([*pieces, "\0"], len(present)).split("\0")
    return [[row if is_present else "" for row, is_present in zip(rows, present, strict=False)]]
