"""Tables and query results to rows.

`delimited` and `workbooks` read cells, in which `tables` finds the header and the data. `query_results` reads SPARQL
results. `roles` says which column is which, and `records_to_rows` delivers.
"""
