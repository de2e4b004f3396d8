"""A dump to BEACON.

`writer` leads. It passes the links through `cleaning`, and keeps them as `spooled_batches` while `patterns` chooses
PREFIX and TARGET. `links_to_tokens` then makes the lines, with `labels_to_tokens` where the dump has templates, and
`text_and_xml` puts them, sorted, in either syntax.
"""
