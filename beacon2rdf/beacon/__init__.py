"""The BEACON format, text and XML, in and out. Nothing here knows of files, terminals or HTTP."""
