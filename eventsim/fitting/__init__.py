"""From recorded claims to the distributions of their sizes and their number, and so to a scenario."""
