"""The data that all other folders share. At its centre is the dump: meta fields and a stream of links.

`dump` joins the `meta` fields with the `links`, which travel in batches of `columns`; `chunks` cuts any stream into
such portions. `findings` and `errors` say what went wrong, with the public `codes`. `options`, `syntaxes` and
`vocabulary` are tables, and `text` says what counts as the same text.
"""
