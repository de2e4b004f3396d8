"""Bytes in and out: paths, URLs, compression, encodings, atomic files, and the one HTTP client."""
