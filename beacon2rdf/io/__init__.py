"""Bytes in and out.

`inputs` opens a path, a URL or a file, `compression` and `zip_archives` unpack it, `signatures` tells what it is, and
`decoding` makes lines of it; `progress` hears how far that is. `outputs` replaces a file whole or not at all, and
`blocking` sees that no byte is lost to a pipe that pauses. `http` is the one client, with `logins` and `connections`,
and `secrets` keeps those out of sight. `csv_output`, `json_events`, `rdf_formats` and `xml_parsing` adapt other
libraries' formats, whose parsers `nesting`, `jsonld_guard` and `xml_guard` protect.
"""
