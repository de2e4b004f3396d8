"""Many dumps in one link index: harvesting, looking up, and the see-also server."""
