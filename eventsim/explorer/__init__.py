"""Pages over the verbs, served to a browser on this machine."""
