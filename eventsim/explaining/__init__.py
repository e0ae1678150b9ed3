"""From a figure of a view to the chance events behind it."""
