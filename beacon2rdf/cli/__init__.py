"""The command line.

Each command is one short file that imports the library only when it runs, so that `--help` is quick. They share
`options`. `reporting` and `progress_bar` write to standard error, which `streams` keeps usable; `result_formats` and
`validation_report` lay out what goes to standard output.
"""

import gc
import os
import signal
import sys
from typing import Any

import click

from ..model.errors import BeaconError, OptionError
from ..model.text import printable
from ..version import __version__
from . import convert, diff, extract, harvest, linkcheck, load, lookup, publish, query, serve, streams, validate


class _Commands(click.Group):
    """The commands, with `convert` as the default and each error as one line."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        """Return them in the order of the work, and not of the alphabet."""
        return list(self.commands)

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        if args and args[0] not in self.commands and args[0] not in ("-h", "--help", "--version"):
            self._refuse_misspelt_command(ctx, args)
            args = ["convert", *args]
        return super().parse_args(ctx, args)

    def _refuse_misspelt_command(self, ctx: click.Context, args: list[str]) -> None:
        if len(args) > 1 and args[0].isalpha() and not os.path.exists(args[0]):  # noqa: PTH110
            from difflib import get_close_matches

            for name in get_close_matches(args[0], self.commands, n=1, cutoff=0.7):
                raise click.UsageError(f"There is no file or command '{args[0]}'. Did you mean '{name}'?", ctx)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BeaconError as error:
            streams.remark(error)
            ctx.exit(2 if isinstance(error, OptionError) else 1)
        except BrokenPipeError:
            # The reader has what it wanted.
            ctx.exit(0)
        except KeyboardInterrupt:
            streams.remark("interrupted")
            ctx.exit(130)
        except MemoryError:
            streams.remark("error: out of memory; split the input, or use a machine with more")
            ctx.exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, message="beacon2rdf %(version)s")
def commands() -> None:
    """Make and check BEACON link dumps, turn them into Linked Data, and gather them into see-also links.

    Without a command, the arguments are those of convert:

    \b
      beacon2rdf dump.txt > dump.ttl
    """


for module in (extract, publish, validate, linkcheck, diff, convert, load, query, harvest, lookup, serve):
    commands.add_command(module.command)


def main() -> None:
    # Unwinding removes the temporary files, which dying of the signal would not.
    for name in ("SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) == signal.SIG_DFL:
            signal.signal(getattr(signal, name), lambda number, _: sys.exit(128 + number))
    streams.prepare()
    # Batches are many small containers without cycles, which the collector would search again and again.
    gc.set_threshold(50_000, 20, 20)
    try:
        commands(prog_name="beacon2rdf")
    except OSError as error:
        streams.remark(f"error: {printable(str(error))}")
        sys.exit(1)
    finally:
        streams.finish()
        gc.freeze()
