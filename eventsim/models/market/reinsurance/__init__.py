"""Outward reinsurance and retrocession: the reinsurers, the exchange, and the cedent's side."""
