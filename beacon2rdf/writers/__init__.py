"""A writer for each row of `model/syntaxes.py`.

A writer is a function that takes dumps, an open output and the options. It gets one dump, unless its row says that the
syntax holds several. It needs no guards, since `api/writing.py` has them.
"""

from collections.abc import Callable, Sequence
from importlib import import_module

from ..io.outputs import Output
from ..io.write_options import WriteOptions
from ..model.dump import Dump
from ..model.syntaxes import Syntax

Writer = Callable[[Sequence[Dump], Output, WriteOptions], None]


def writer_of(syntax: Syntax) -> Writer:
    module, _, function = syntax.writer.partition(".")
    writer: Writer = getattr(import_module(f".{module}", __name__), function)
    return writer
