"""Cascading losses in a network of reinsurance contracts."""
