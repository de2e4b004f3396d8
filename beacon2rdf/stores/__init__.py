"""Triple stores: the embedded one, the Graph Store Protocol, SPARQL Update, and paged queries."""
