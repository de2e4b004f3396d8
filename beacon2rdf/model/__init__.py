"""What every other part meets in: a dump, which is meta fields and a stream of links.

`dump` joins the `meta` fields with `links`, which travel in batches of `columns`. `findings` and `errors` say what went
wrong, with the public `codes`. `options`, `syntaxes` and `vocabulary` are the tables that all folders share, and
`text` says what counts as the same text.
"""
