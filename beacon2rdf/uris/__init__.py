"""From a token to its URI.

`builder` does the job for one end of the links: it expands a `pattern`, with the percent-encoding of `encoding`, and
then checks and repairs the identifier against the table of `authorities`. `gnd` has what is special to GND numbers,
and `relations` makes a predicate of what people write.
"""
