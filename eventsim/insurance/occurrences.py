"""A programme applied to one occurrence as it happens. `recoveries` does the same for whole years at once."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from eventsim.insurance.money import split
from eventsim.insurance.treaties import Programme, Treaty, towers


class Used(NamedTuple):
    """A treaty's year so far: the losses that it has seen, and those to its layer."""

    subject: int = 0
    losses: int = 0


def cede(
    programme: Programme, claims: Sequence[tuple[str, int]], used: Mapping[str, Used]
) -> Iterator[tuple[str, int, int, int]]:
    """For each treaty whose year the (class, amount) claims move: its name, subject, layer loss and recovery."""
    net = [amount for _, amount in claims]
    for tower in towers(programme):
        seen = list(net)
        for name, treaty in tower.items():
            subjects = [
                amount * treaty.covers(class_name) for (class_name, _), amount in zip(claims, seen, strict=True)
            ]
            losses, recoveries = _recovered(treaty, subjects, used.get(name, Used()))
            recoveries = [min(recovery, left) for recovery, left in zip(recoveries, net, strict=True)]
            net = [left - recovery for left, recovery in zip(net, recoveries, strict=True)]
            if losses or (treaty.basis == "year" and any(subjects)):
                yield name, sum(subjects), losses, sum(recoveries)


def _recovered(treaty: Treaty, subjects: Sequence[int], used: Used) -> tuple[int, list[int]]:
    layer, total = treaty.layer, sum(subjects)
    if treaty.basis == "claim":
        steps = list(map(layer.loss, subjects))
    else:
        earlier = used.subject if treaty.basis == "year" else 0
        steps = [layer.loss(earlier + total) - layer.loss(earlier)]
    if not any(steps):
        return 0, [0] * len(subjects)
    so_far, amounts = used.losses, []
    for step in steps:
        amounts.append(round((layer.recovered(so_far + step) - layer.recovered(so_far)) * treaty.share))
        so_far += step
    return sum(steps), amounts if treaty.basis == "claim" else split(amounts[0], subjects, total)
