"""How far the reading is, for whoever cares to show it."""

from collections.abc import Callable
from contextvars import ContextVar

Observer = Callable[[str, int, int | None], None]
"""Takes the input's name, the bytes read, and their total if it is known."""

observer: ContextVar[Observer | None] = ContextVar("observer", default=None)
