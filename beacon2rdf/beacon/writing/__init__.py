"""A dump to BEACON.

`writer` leads. It passes the links through `cleaning`, lets `patterns` choose PREFIX and TARGET, and has
`links_to_tokens` make sorted lines, with `labels_to_tokens` where the dump has templates. `text_and_xml` puts them in
either syntax.
"""
