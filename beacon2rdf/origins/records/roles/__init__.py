"""Which field plays which role: as the user has `told` us, or as it is `found` by names and values."""
