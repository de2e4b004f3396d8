"""Links to triples and back, meta fields to VoID and DCAT and back, and the RDF syntaxes."""
