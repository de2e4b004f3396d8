"""BEACON to a dump.

`reader` picks the `text_reader` or the `xml_reader`. Either fills a `header`, which `checked_header` turns into
patterns and meta fields. `token_roles` says which token of a line is which, and `link_builder` makes the links.
`text_fast_path` and `xml_fast_path` hand it whole blocks as columns. `no_usable_links` refuses a dump whose first lines
give nothing, `tables` tells a table from a dump, and `repairs/` has the ways in which published files stray.
"""
