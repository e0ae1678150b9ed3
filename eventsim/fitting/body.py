"""The claims up to the threshold, as they are."""

from typing import Any

import numpy as np

from eventsim.fitting import counts
from eventsim.fitting.claims import Claims
from eventsim.fitting.counts import CountFit
from eventsim.kernel.batches import Floats

_MOST_VALUES = 5_000


def body_of(claims: Claims) -> tuple[CountFit, dict[str, Any]]:
    """Their count and their severity. A size that only some years would have listed stands for the others too."""
    small = ~claims.large & (claims.sizes > 0)
    sizes, by_floor = np.sort(claims.sizes[small]), np.argsort(claims.listed_from)
    floors = claims.listed_from * (1 - 1e-12)
    listing = np.cumsum(claims.exposures_of_the_body[by_floor])
    weights = listing[-1] / listing[np.maximum(np.searchsorted(floors[by_floor], sizes, side="right") - 1, 0)]
    seen = np.append(np.cumsum(weights[::-1])[::-1], 0)[np.searchsorted(sizes, floors)] / weights.sum()
    often = counts.ranked(claims.counts(small)[seen > 0], (claims.exposures_of_the_body * seen)[seen > 0])[0]
    return often, _empirical(sizes, weights)


def _empirical(sizes: Floats, weights: Floats) -> dict[str, Any]:
    """Very many sizes become the means of groups, which keeps their total."""
    if len(sizes) > _MOST_VALUES:
        groups = np.arange(len(sizes)) * _MOST_VALUES // len(sizes)
        totals, weights = np.bincount(groups, sizes * weights), np.bincount(groups, weights).astype(float)
        sizes = totals / weights
    found = {"distribution": "empirical", "values": [float(f"{each:.12g}") for each in sizes.tolist()]}
    return found | ({"weights": np.round(weights, 6).tolist()} if np.ptp(weights) else {})
