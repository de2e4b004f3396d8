"""Imports numpy, with one thread.

Import this module only where it is used: numpy takes as long to import as a small dump takes to convert.
"""

import os
from typing import Any

# We do no linear algebra, and each of its threads reserves memory that would count against a user's limit.
_is_unset = "OPENBLAS_NUM_THREADS" not in os.environ
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
try:
    import numpy
finally:
    if _is_unset:
        del os.environ["OPENBLAS_NUM_THREADS"]

Numbers = numpy.ndarray[Any, numpy.dtype[numpy.int64]]

__all__ = ["Numbers", "numpy"]
