"""Reinsurance programmes compared on the same years, and the capital that each class uses."""
