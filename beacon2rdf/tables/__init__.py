"""Rows to links and links to rows: SELECT results, CSV and workbooks."""
