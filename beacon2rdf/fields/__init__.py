"""What meta fields mean, for both directions.

`values` gives typed fields their proper form, with `timestamps` for dates. `properties` is the table of fields and
RDF properties. `agents` and `uri_regex` take apart, and put together again, the values that are more than one
triple's worth of text.
"""
