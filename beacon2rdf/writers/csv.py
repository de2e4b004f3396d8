"""Links as CSV, one row each. The cells are those of `as_csv`, made a column at a time."""

from collections.abc import Sequence

from ..bulk.interleaving import Pieces, interleave
from ..io.csv_output import as_cells
from ..io.outputs import Output
from ..io.write_options import WriteOptions
from ..model.columns import column_to_text
from ..model.dump import Dump, take_batches
from ..model.links import Batch, Link, Uris


def write(dumps: Sequence[Dump], output: Output, options: WriteOptions) -> None:
    header = ",".join(Link._fields if options.labels else Link._fields[:3])
    texts = (_rows(batch, options.labels) for dump in dumps for batch in take_batches(dump))
    # Waiting for the first rows keeps a refused input from leaving a header behind.
    output.write(header + "\r\n" + next(texts, ""))
    output.write_each(texts)


def _rows(batch: Batch, labels: bool) -> str:
    relations = as_cells([batch.relations])[0] if isinstance(batch.relations, str) else as_cells(batch.relations)
    pieces: Pieces = [*_uri_cells(batch.sources), ",", relations, ",", *_uri_cells(batch.targets)]
    for column in batch.texts() if labels else ():
        pieces += [",", as_cells(column) if column else ""]
    return interleave([*pieces, "\r\n"], len(batch))


def _uri_cells(uris: Uris) -> Pieces:
    values, before, after = uris
    has_comma = "," in before + after or "," in column_to_text(values)
    return [as_cells(uris.full())] if has_comma else [before, values, after]
