"""Other data to a dump.

Each origin takes a `request` and delivers `rows`: `graphs/` of triples, `records/` of everything else. `folders`
finds files, and `files` picks the reader for each. The `stages` then apply the options, and `rows_to_links` builds
the URIs. Both kinds of origin share `identifiers`, which knows what belongs under a PREFIX, `relations`, and `terms`,
which is RDF as plain text.
"""
