"""What a surplus cedes of a risk, whose sum insured is net of the proportional treaties below it."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from eventsim.insurance.losses.sources import BusinessClass
from eventsim.insurance.treaties import towers
from eventsim.kernel.batches import Floats

Treaties = Mapping[str, Any]
"""A programme as it is written, or as it binds."""


def takes_part_of_risks(treaty: Any) -> bool:
    """An XL takes part of a loss and none of the risk, and so does a share that begins above a yearly deductible."""
    return treaty.type in ("quota_share", "surplus") and not treaty.layer.aggregate_deductible


def kept_below(programme: Treaties, name: str, class_name: str, sums_insured: Any) -> Floats:
    """The part of each risk that reaches the treaty."""
    kept = np.ones(np.shape(sums_insured))
    for tower in towers({key: each for key, each in programme.items() if each.priority < programme[name].priority}):
        sharing = [each for each in tower.values() if takes_part_of_risks(each) and each.covers(class_name)]
        kept = kept * np.maximum(1 - sum(each.share * _ceded(each, sums_insured * kept) for each in sharing), 0)
    return kept


def cession(programme: Treaties, name: str, class_name: str, sums_insured: Any) -> Floats:
    """The part that it cedes of what reaches it."""
    return _ceded(programme[name], sums_insured * kept_below(programme, name, class_name, sums_insured))


def premium_rate(programme: Treaties, name: str, classes: Mapping[str, BusinessClass]) -> float | None:
    """Its share of the premium that reaches it, band by band. None unless all its classes have risk profiles."""
    ceded, reaching = [], []
    for class_name in filter(programme[name].covers, classes):
        if not (profiles := classes[class_name].profiles):
            return None
        if not all(profile.rows for profile in profiles):
            # Until a profile has been read, a rate that leaves premium for the others serves to check them.
            return 0.001
        for profile in profiles:
            premium = (classes[class_name].gross_premium or 0) * (profile.premium / sum(p.premium for p in profiles))
            kept = kept_below(programme, name, class_name, profile.sums_insured)
            taken = kept * _ceded(programme[name], profile.sums_insured * kept)
            reaching.append(premium * profile.share_of_premium(kept))
            ceded.append(premium * profile.share_of_premium(taken))
    return math.fsum(ceded) / max(math.fsum(reaching), 1) if ceded else None


def _ceded(treaty: Any, sums_insured: Floats) -> Floats:
    if treaty.type != "surplus":
        return np.ones_like(sums_insured)
    above = np.clip(sums_insured - treaty.retention, 0, treaty.lines * treaty.retention)
    return np.asarray(above / np.maximum(sums_insured, 1))
