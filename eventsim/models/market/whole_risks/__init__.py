"""Placing each risk whole with one insurer: `round_robin` and `cheapest`."""
