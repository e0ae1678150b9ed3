"""Reads what users write: scenarios, settings, tables and plugins."""
