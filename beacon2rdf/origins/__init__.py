"""Other data to a dump.

Each origin takes a `request` and delivers `rows`: `graphs/` of triples, `records/` of tables and query results.
`files` picks the reader for a file. The `stages` then apply the options, and `rows_to_links` builds the URIs. `terms`
is RDF as plain text.
"""
