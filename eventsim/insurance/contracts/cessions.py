"""What one cover pays on each claim: its cession, then its terms for a risk, an event and the year, then its share."""

from typing import Any, NamedTuple

import attrs
import numpy as np

from eventsim.insurance.contracts import indexed_layers, surpluses
from eventsim.insurance.contracts.covers import Contract, Cover, Covers
from eventsim.insurance.contracts.events import CorridorApplied, LimitApplied, RiskCeded
from eventsim.insurance.contracts.risks import Risks
from eventsim.insurance.grouping import Groups
from eventsim.insurance.layers import Layer, in_layer
from eventsim.insurance.money import whole_cents
from eventsim.insurance.recoveries import Claims, Recoveries, covered, through_layers
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.events import Event


class Step(NamedTuple):
    """A term acted on the claims at `rows`."""

    event: type[Event]
    rows: Ints
    columns: dict[str, Any]


def pay(name: str, programme: Covers, risks: Risks, subject: Ints) -> tuple[Recoveries, list[Step]]:
    cover, claims, steps = programme[name], risks.claims, []
    if cover.contract is not None:
        return _under_contract(name, cover, cover.contract, risks, subject)
    subject = covered(cover.classes, claims, subject)
    if not cover.sees_totals:
        subject = risks.without_totals(subject)
    if cover.is_per_risk:
        subject = risks.single(subject)
    if cover.two_risk_warranty:
        subject = risks.of_two_risks(cover.classes, subject)
    if cover.type == "surplus":
        subject, step = _ceded(subject, _surplus_cessions(name, programme, risks))
        steps.append(step)
    if cover.risk_limit is not None:
        above = in_layer(risks.single(subject), cover.risk_limit, None)
        steps.append(_withheld("risk_limit", above))
        subject = subject - above
    if cover.index_clause is not None:
        losses = indexed_layers.losses_to_layer(cover, claims, subject, risks.index_factors[cover.index_clause])
        above = 0 if cover.event_limit is None else _above_event_limit(cover.event_limit, claims, losses.amounts)
        made = indexed_layers.recoveries(name, cover, claims, losses, above)
        steps += [] if isinstance(above, int) else [_withheld("event_limit", above)]
    elif cover.event_limit is None:
        moments = None if cover.basis == "claim" else claims.moments
        made = through_layers(name, claims, subject, cover.basis, moments, cover.layer, cover.layer, cover.share)
    else:
        capped = _beside_totals if cover.sees_totals and risks.are_totals is not None else _under_event_limit
        made, step = capped(name, cover, cover.event_limit, risks, cover.layer.loss(subject))
        steps.append(step)
    if (corridor := cover.loss_corridor) is not None and cover.premium:
        so_far = Groups.of_runs(claims.year[made.rows]).running(made.amount)
        now, before = (whole_cents(corridor.taken_back(cover.premium, x)) for x in (so_far, so_far - made.amount))
        taken = np.minimum(now - before, made.amount)
        steps.append(Step(CorridorApplied, made.rows[taken > 0], {"amount": taken[taken > 0]}))
        made = attrs.evolve(made, amount=made.amount - taken)
    return made, steps


def _surplus_cessions(name: str, programme: Covers, risks: Risks) -> Floats:
    parts = np.zeros(len(risks.sums_insured))
    for code, class_name in enumerate(risks.claims.class_names):
        rows = risks.claims.class_code == code
        parts[rows] = surpluses.cession(programme, name, class_name, risks.sums_insured[rows])
    # Small claims have no sums insured, so they are ceded as the premium is.
    return parts if risks.are_totals is None else np.where(risks.are_totals, programme[name].premium_rate or 0, parts)


def _ceded(subject: Ints, parts: Any) -> tuple[Ints, Step]:
    amounts = np.where(parts == 1, subject, np.minimum(whole_cents(subject * parts), subject))
    rows = np.flatnonzero(amounts)
    return amounts, Step(RiskCeded, rows, {"cession": parts[rows], "amount": amounts[rows]})


def _withheld(term: str, amounts: Ints) -> Step:
    rows = np.flatnonzero(amounts)
    return Step(LimitApplied, rows, {"term": term, "amount": amounts[rows]})


def _under_event_limit(name: str, cover: Cover, limit: int, risks: Risks, losses: Ints) -> tuple[Recoveries, Step]:
    claims, per_event = risks.claims, Layer(attachment=0, limit=limit)
    made = through_layers(name, claims, losses, "event", claims.moments, per_event, cover.layer, cover.share)
    if cover.layer.annual_cover is None:
        made = attrs.evolve(made, exhausted=losses[made.rows] == (cover.layer.limit or -1))
    return made, _withheld("event_limit", _above_event_limit(limit, claims, losses))


def _beside_totals(name: str, cover: Cover, limit: int, risks: Risks, losses: Ints) -> tuple[Recoveries, Step]:
    """A proportional treaty's event limit spares the totals, which still count towards its terms for the year."""
    claims, of_events = risks.claims, risks.without_totals(losses)
    above = _above_event_limit(limit, claims, of_events)
    if (moments := claims.moments) is not None:
        above = np.minimum(moments.shared_out(moments.totals(above), of_events), of_events)
    made = through_layers(name, claims, losses - above, "claim", None, cover.layer, cover.layer, cover.share)
    return made, _withheld("event_limit", above)


def _above_event_limit(limit: int, claims: Claims, losses: Ints) -> Ints:
    reached = losses if claims.events is None else claims.events.running(losses)
    return np.asarray(in_layer(reached, limit, None) - in_layer(reached - losses, limit, None))


def _under_contract(
    name: str, cover: Cover, contract: Contract, risks: Risks, subject: Ints
) -> tuple[Recoveries, list[Step]]:
    """As in Oasis, a recovery goes back to all the claims of its risk or event pro rata, whatever their days."""
    claims = risks.claims
    losses, step = _ceded(subject, risks.ceded_to(contract))
    if len(step.rows) and (contract.per_risk.attachment or contract.per_risk.limit):
        by_risk, entering = risks.at_level(contract.risk_level, step.rows), losses[step.rows]
        losses[step.rows] = by_risk.shared_out(contract.per_risk.loss(by_risk.totals(entering)), entering)
    made = through_layers(name, claims, losses, "event", claims.events, contract.per_event, cover.layer, cover.share)
    return made, [step]
