"""Rates an insurer's treaties at the year end, on the book that they covered."""

import math
from collections.abc import Iterator

import numpy as np

from eventsim.insurance.perils import Bands
from eventsim.insurance.treaties import Programme, QuotaShare, Treaty
from eventsim.kernel.agents import Part, on
from eventsim.kernel.batches import Floats
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.models.market.mechanic import given
from eventsim.models.market.mechanics.reinsurance import events
from eventsim.models.market.mechanics.reinsurance.tables import WithReinsurance
from eventsim.models.market.portfolio import Book, Portfolio, total


def kept_by_quota_shares(programme: Programme, treaty: Treaty, line: str) -> float:
    """The part of a line's business that the treaty sees."""
    inuring = (each for each in programme.values() if isinstance(each, QuotaShare) and each.priority < treaty.priority)
    return treaty.covers(line) * math.prod(1 - each.share * each.covers(line) for each in inuring)


def rate_treaties(
    scenario: WithReinsurance, portfolio: Portfolio, book: Book, day: int
) -> Iterator[events.TreatyRated]:
    """A treaty covers the losses of a calendar year, so it is charged as the policies are earned."""
    if given(scenario.reinsurance).market:
        return
    loading = given(scenario.reinsurance).loading
    programme = scenario.programme_of(portfolio.kind)
    losses = {name: book.losses(name) for name in scenario.perils if programme and book.policies}
    written = sum(policy.premium for policy in book.policies) or 1
    next_years = sum(policy.premium * (policy.day % DAYS_PER_YEAR) for policy in book.policies) / DAYS_PER_YEAR
    for name, treaty in programme.items():
        charged = 1 - treaty.ceding_commission if isinstance(treaty, QuotaShare) else 1
        if treaty.premium is not None:
            yield events.TreatyRated(
                day=day,
                insurer_id=portfolio.insurer_id,
                treaty=name,
                premium=round(treaty.premium * charged),
                unearned=0,
            )
            continue
        kept = {line: kept_by_quota_shares(programme, treaty, line) for line in scenario.lines}
        subject = np.array([kept[policy.line] for policy in book.policies])
        whole = round(charged * _premium(treaty, book, subject, losses, loading)) if book.policies else 0
        unearned = round(whole * next_years / written)
        yield events.TreatyRated(
            day=day,
            insurer_id=portfolio.insurer_id,
            treaty=name,
            premium=whole - unearned + portfolio.unearned.get(name, 0),
            unearned=unearned,
        )


def _premium(treaty: Treaty, book: Book, kept: Floats, losses: dict[str, Bands], loading: float) -> float:
    """Exposure rating, one occurrence at a time and without annual terms."""
    if isinstance(treaty, QuotaShare):
        return treaty.share * total(book.column("premium") * kept)
    subjects = {name: by_policy * kept[:, None] for name, (by_policy, _) in losses.items()}
    rates = {name: often for name, (_, often) in losses.items()}
    usual = math.fsum(total(subjects[name] * rates[name]) for name in book.hazard.attritional_perils)
    usual *= treaty.basis == "year"
    expected = [treaty.layer.loss(usual)]
    for name, subject in subjects.items():
        together = treaty.basis != "claim" and name not in book.hazard.attritional_perils
        if together or treaty.basis != "year":
            loss = usual + (np.cumsum(subject, axis=0)[-1] if together else book.by_risk(subject))
            expected.append(total((treaty.layer.loss(loss) - expected[0]) * rates[name]))
    return treaty.share * math.fsum(expected) * (1 + loading)


def note_unearned(portfolio: Portfolio, rated: events.TreatyRated) -> Portfolio:
    return portfolio.replace(unearned={**portfolio.unearned, rated.treaty: rated.unearned})


RATING = Part(rules=(on(events.TreatyRated, evolve=note_unearned),), emits=(events.TreatyRated,))
