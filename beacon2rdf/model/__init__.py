"""What every other part meets in: a dump, which is meta fields and a stream of links."""
