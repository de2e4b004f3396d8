"""Bytes in and out.

In: `inputs` opens a path, a URL or a file, and `compression` and `zip_archives` unpack it. `file_kinds` tells what it
is, `decoding` makes lines of it, and `progress` hears how far that is.

Out: `outputs` replaces a file whole or not at all, and `nonblocking_files` loses no byte to a pipe that pauses.

HTTP: `http` is the one client, with `logins`, `proxies` and `retries`. `secrets` keeps passwords out of sight.

Other libraries' formats: `csv_output`, `json_events`, `rdf_formats` and `xml_parsing`. The three `*_guard` files
protect their parsers, and a `worker_process` runs what cannot be protected.
"""
