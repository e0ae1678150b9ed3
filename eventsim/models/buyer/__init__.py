"""Which insurance lets a company grow fastest over time, and at what risk of ruin."""
