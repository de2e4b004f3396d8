"""The public functions, which compose the other folders. The commands are thin callers of these."""
