"""Flat records, which stay columns all the way.

`delimited` and `workbooks` read cells, among which `header` finds the names of the columns. `query_results` come with
theirs. `table_records` keeps the columns until their roles are known.
"""
