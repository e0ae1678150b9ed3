"""A book of business over several years, for plugins to extend. It has no views, and is not run by itself."""
