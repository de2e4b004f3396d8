"""A column's bytes for numpy, straight from its text and with no Python object for a line."""

from typing import Any

from .numpy_import import numpy

_WIDEST = 16


class LineBytes:
    """The lines of a text, in UTF-8."""

    def __init__(self, text: str) -> None:
        # The margins let `at` reach beyond the first and the last line.
        margin = "\0" * _WIDEST
        self.data = f"{margin}\n{text}\n{margin}".encode(errors="surrogatepass")
        breaks = (numpy.frombuffer(self.data, numpy.uint8) == ord("\n")).nonzero()[0]
        self.starts, self.ends = breaks[:-1] + 1, breaks[1:]
        self.lengths = self.ends - self.starts

    def at(self, places: Any, width: int) -> Any:
        """Return `width` bytes from each place. Those beyond a line are its neighbours'."""
        windows: Any = numpy.ndarray(len(self.data) - width + 1, f"V{width}", self.data, strides=[1])
        return windows[places]
