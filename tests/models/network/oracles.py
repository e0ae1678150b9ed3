"""Algorithms 1 to 3 of Klages-Mundt and Minca on the line graph, and plain clearing. Slow, and simple."""

import numpy as np


def line_graph(contracts, shocks):
    feeds = (contracts.cedent[:, None] == contracts.reinsurer[None, :]).astype(float)
    return feeds, contracts.share, shocks[contracts.cedent] - contracts.attachment, contracts.share * contracts.limit


def iteration(contracts, shocks, from_caps=False):
    """Algorithm 1. From the caps, it falls to the greatest fixed point."""
    feeds, share, excess, cap = line_graph(contracts, shocks)
    owed, noise = (cap, 1e-14 * cap.max()) if from_caps else (np.zeros(len(share)), 0)
    while not np.allclose(following := np.clip(share * (feeds @ owed + excess), 0, cap), owed, rtol=1e-14, atol=noise):
        owed = following
    return owed


def solves_from_below(contracts, shocks):
    """Algorithm 2, for contracts without limits."""
    feeds, share, excess, _ = line_graph(contracts, shocks)
    owed, active = np.zeros(len(share)), None
    while not np.array_equal(active, active := feeds @ owed + excess >= 0):
        owed = np.linalg.solve(np.eye(len(share)) - (share * active)[:, None] * feeds, share * active * excess)
    return owed


def solves_from_above(contracts, shocks):
    """Algorithm 3, going on while either indicator changes. It finds the greatest fixed point."""
    feeds, share, excess, cap = line_graph(contracts, shocks)
    seen, active, capped = None, np.ones(len(share), bool), np.isfinite(cap)
    while seen != (seen := (active.tolist(), capped.tolist())):
        slope = share * active * ~capped
        owed = np.linalg.solve(np.eye(len(share)) - slope[:, None] * feeds, np.where(capped, cap, slope * excess))
        active, capped = feeds @ owed + excess >= 0, share * (feeds @ owed + excess) >= cap
    return owed


def clearing(debts, equity, costs):
    """Payments, by lowering them from full until every firm can make its own."""
    secured = np.minimum(debts.amount, debts.collateral)
    rest, firms = debts.amount - secured, len(equity)
    owed, free = np.bincount(debts.debtor, rest, firms), equity - np.bincount(debts.debtor, secured, firms)
    rate = np.ones(firms)
    while True:
        receipts = np.bincount(debts.creditor, secured + rest * rate[debts.debtor], firms)
        left = (1 - costs.on_equity) * free + (1 - costs.on_receipts) * receipts
        following = np.where(free + receipts >= owed, 1, left / np.maximum(owed, 1))
        if np.allclose(following, rate, rtol=0, atol=1e-14):
            return secured + rest * rate[debts.debtor]
        rate = following
