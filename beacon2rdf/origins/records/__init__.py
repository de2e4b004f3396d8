"""Records to rows.

A `record_set` is either one of the `tables/` or records among the `trees/` of JSON and XML. Both call their fields by
dotted `paths`. `roles/` says which field is the source, the target or a label; to find that out it asks what the
`field_names` and the `field_values` say. `neighbours` lets one field name the authority of another.
`records_to_rows` delivers the result, once `spreadsheet_numbers` are undone.
"""
