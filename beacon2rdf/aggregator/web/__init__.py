"""The see-also server. Only this folder needs the web extra."""
