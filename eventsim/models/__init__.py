"""The built-in models. Each is a package whose `model` module defines `MODEL`."""

BUILT_IN = ("market", "treaty", "pricing", "network", "buyer", "reserve", "company", "industry")
BASES = (*BUILT_IN, "book")
"""Those that a plugin can extend."""
