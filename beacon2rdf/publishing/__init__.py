"""Several dumps, a page and a catalogue from one file of settings.

The `plan` is read from the file, whose `keys` are those of `extract`. The `publisher` makes each dump and compares it
with the old one, and puts what has changed into the `folder`, last of all the `page`.
"""
