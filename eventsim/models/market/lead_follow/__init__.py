"""Placing each layer in shares: a lead sets the terms, and others follow.

A layer is placed from start to finish on its day of inception, after that day's expiries and before the
next layer is begun. So an offer needs no reservation, and limits hold however many renew at once.
"""
