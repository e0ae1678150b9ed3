"""What a programme recovers, claim by claim and in date order, for many years at once."""

import functools
from collections.abc import Callable, Iterator, Mapping, Sequence

import attrs
import numpy as np

from eventsim.errors import EventsimError
from eventsim.insurance.grouping import Groups
from eventsim.insurance.layers import Layer
from eventsim.insurance.money import whole_cents
from eventsim.insurance.treaties import OVER_CEDED, Applied, Basis, Programme, towers
from eventsim.kernel.batches import Bools, Floats, Ints

ALONE = -1


@attrs.frozen(eq=False)
class Claims:
    """In order of year and day. Claims of one year with the same `occurrence`, unless `ALONE`, are one event."""

    year: Ints
    day: Ints
    class_code: Ints
    occurrence: Ints
    amount: Ints
    class_names: Sequence[str]

    @functools.cached_property
    def years(self) -> Groups:
        return Groups.of_runs(self.year)

    @functools.cached_property
    def events(self) -> Groups | None:
        """None if every claim stands alone."""
        if (self.occurrence == ALONE).all():
            return None
        own = np.where(self.occurrence == ALONE, -1 - np.arange(len(self.year)), self.occurrence)
        return Groups.of(self.year, own)

    @functools.cached_property
    def moments(self) -> Groups | None:
        """The claims of one event on one day, which share what is recovered then."""
        return None if self.events is None else Groups.of(self.events.ids, self.day)

    def by(self, basis: Basis) -> Groups | None:
        return self.years if basis == "year" else self.events if basis == "event" else None


@attrs.frozen(eq=False)
class Recoveries:
    """One treaty's, on the claims at `rows`.

    at_100: The recovery before the share.
    so_far: Under annual terms: that, summed over the year up to and including the claim.
    exhausted: Whether the claim used the last of the year's cover or, if that is unlimited, the whole layer.
    indexed: Under an index clause: the layer that is reinstated, with an attachment and a limit for each row.
    """

    treaty: str
    rows: Ints
    amount: Ints
    at_100: Ints
    so_far: Ints
    exhausted: Bools
    indexed: Layer | None = None


def recover(programme: Programme, claims: Claims, label: str) -> tuple[list[Recoveries], Ints]:
    """Each treaty's recoveries, and each claim's net."""

    def pay(name: str, subject: Ints) -> Recoveries:
        treaty = programme[name]
        subject, moments = covered(treaty.classes, claims, subject), None if treaty.basis == "claim" else claims.moments
        return through_layers(name, claims, subject, treaty.basis, moments, treaty.layer, treaty.layer, treaty.share)

    return in_order_of_priority(programme, claims, label, pay)


def in_order_of_priority(
    programme: Mapping[str, Applied], claims: Claims, label: str, pay: Callable[[str, Ints], Recoveries]
) -> tuple[list[Recoveries], Ints]:
    """`pay` gives a treaty's recoveries, from its name and what it sees of each claim."""
    net, found = claims.amount, []
    ordered = towers(programme)
    for tower in ordered:
        made = [pay(name, net) for name in tower]
        subject, net = net, net.copy()
        for each in made:
            net[each.rows] -= each.amount
        if len(made) > 1 and (net < 0).any():
            made = list(_without_rounding_excess(made, net))
            # A year's or an event's recovery is only attributed to claims, so it is judged as a whole.
            basis = max((t.basis for t in tower.values()), key=("claim", "event", "year").index)
            groups = claims.by(basis) if tower is ordered[-1] else None
            if ((net if groups is None else groups.totals(net)) < 0).any():
                loss = subject[net.argmin()] / 100
                paying = " and ".join(each.treaty for each in made if net.argmin() in each.rows)
                raise EventsimError(f"{label} cedes more than a loss of {loss:,.2f}, through {paying}. {OVER_CEDED}.")
        found += made
    return found, net


def _without_rounding_excess(made: Sequence[Recoveries], net: Ints) -> Iterator[Recoveries]:
    """Shares that add up to 100% may each round up. Takes such cents back, in `net` too."""
    for each in made:
        excess = -net[each.rows]
        taken = np.where((excess > 0) & (excess <= len(made)), np.minimum(excess, each.amount), 0)
        net[each.rows] += taken
        yield attrs.evolve(each, amount=each.amount - taken)


def covered(classes: Sequence[str] | None, claims: Claims, subject: Ints) -> Ints:
    if classes is None:
        return subject
    return np.asarray(subject * np.array([name in classes for name in claims.class_names])[claims.class_code])


def through_layers(
    name: str,
    claims: Claims,
    subject: Ints,
    basis: Basis,
    moments: Groups | None,
    layer: Layer,
    annual: Layer,
    share: float,
) -> Recoveries:
    """Through the attachment and limit of `layer`, and then the terms for the year of `annual`."""
    # A step is a claim, or the claims of one of the moments together.
    first_rows = slice(None) if moments is None else moments.first_rows
    steps = subject if moments is None else moments.totals(subject)
    groups = claims.by(basis)
    if groups is None:
        reached, losses = steps, layer.loss(steps)
    else:
        reached = (groups if moments is None else Groups.of(groups.ids[first_rows])).running(steps)
        losses, inside = np.zeros(len(steps), np.int64), np.flatnonzero(reached > layer.attachment)
        losses[inside] = layer.loss(reached[inside]) - layer.loss(reached[inside] - steps[inside])
    hit = np.flatnonzero(losses)
    so_far = at_100 = losses[hit]
    if annual.has_annual_terms:
        losses_so_far = Groups.of_runs(claims.year[first_rows][hit]).running(at_100)
        so_far = annual.recovered(losses_so_far)
        at_100 = so_far - annual.recovered(losses_so_far - at_100)
    if annual.annual_cover is not None:
        exhausted = so_far == annual.annual_cover
    else:
        exhausted = np.zeros(len(hit), bool) if layer.limit is None else reached[hit] >= layer.attachment + layer.limit
    paying = slice(None) if at_100.all() else np.flatnonzero(at_100)
    hit, at_100, so_far, exhausted = hit[paying], at_100[paying], so_far[paying], exhausted[paying]
    amount = at_100 if share == 1 else whole_cents(at_100 * share)
    by_step = Recoveries(name, hit, amount, at_100, so_far, exhausted)
    return by_step if moments is None else _shared_out(by_step, moments, subject)


def _shared_out(by_moment: Recoveries, moments: Groups, subject: Ints) -> Recoveries:
    """Over each moment's claims, pro rata."""
    place = np.full(moments.count, -1)
    place[by_moment.rows] = np.arange(len(by_moment.rows))
    rows = np.flatnonzero((place[moments.ids] >= 0) & (subject > 0))
    moment = place[moments.ids[rows]]
    sharers = Groups.of(moment)
    totals = moment[sharers.first_rows]
    amount, at_100 = (sharers.shared_out(each[totals], subject[rows]) for each in (by_moment.amount, by_moment.at_100))
    left = by_moment.at_100[moment] - sharers.running(at_100)
    return Recoveries(
        by_moment.treaty,
        rows,
        amount,
        at_100,
        by_moment.so_far[moment] - left,
        by_moment.exhausted[moment] & (left == 0) & (at_100 > 0),
    )


def reinstatements(layer: Layer, premium: int | None, made: Recoveries) -> tuple[Ints, Floats, Ints | None]:
    """For each recovery: the cover restored, its price as a multiple of the premium, and in cents if that is given."""
    layer, before = made.indexed or layer, made.so_far - made.at_100
    rates = layer.reinstatement_rate(made.so_far), layer.reinstatement_rate(before)
    cents = None if premium is None else whole_cents(rates[0] * premium) - whole_cents(rates[1] * premium)
    return layer.reinstated(made.so_far) - layer.reinstated(before), rates[0] - rates[1], cents
