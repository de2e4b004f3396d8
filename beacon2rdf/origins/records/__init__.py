"""Tables, JSON, TEI and query results to rows.

`delimited` and `workbooks`, through `workbook_worker`, read cells, in which `tables` finds the header. That,
`json_records`, `tei` and `query_results` each yield `records`. Which field is which is told (`roles`) or found
(`role_finding`, by `field_names` and by the values of `fields`). `records_to_rows` delivers, once
`spreadsheet_numbers` are undone.
"""
