"""From a token to its URI.

`uri_builder` does the job for one end of the links: it expands a `pattern` with the percent-encoding of `encoding`, and
has `identifier_checks` hold the identifier against the table of `authorities`, whose rows (`authority`) name their
`normal_forms` and `check_digits`. `plain_tokens` is the shortcut for tokens that need none of that, and
`column_builder` does whole columns. `link_checks` doubts finished links, such as those with a host that was
`pasted_twice`. `gnd` has what is special to GND numbers, `relations` makes a predicate of what people write, and
`option_checks` refuses a malformed IRI or language tag in an option. `identifier_columns` finds an authority's
identifiers in a column of URIs.
"""
