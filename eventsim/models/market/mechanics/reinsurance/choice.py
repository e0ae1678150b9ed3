"""An insurer chooses its reinsurance, and counts on it only while it can pay."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import attrs

from eventsim.kernel.agents import EVERY, Part, on
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.models.market.books import Insurer, risk_of
from eventsim.models.market.events import PolicyBound
from eventsim.models.market.mechanic import given
from eventsim.models.market.mechanics.money import capital_needed
from eventsim.models.market.mechanics.reinsurance import events
from eventsim.models.market.mechanics.reinsurance.cover import (
    COVER,
    RISKS,
    Outwards,
    Risks,
    amended,
)
from eventsim.models.market.mechanics.reinsurance.market_events import (
    CoverEroded,
    CoverSought,
    ProgrammeChosen,
    TreatyQuoted,
)
from eventsim.models.market.mechanics.reinsurance.tables import WithReinsurance
from eventsim.models.market.underwriting import Underwriting

COST_RATES = (-0.5, 1.0)
"""The least and the most that cover adds to expected claims in a price: a tiny book cannot bear a minimum premium."""


class Option(NamedTuple):
    programme: str | None
    cost: int
    capital: float


def _outwards(insurer: Insurer) -> Outwards:
    return given(COVER.of(insurer).outwards)


def _amend(insurer: Insurer, **changes: Any) -> Insurer:
    return amended(insurer, outwards=_outwards(insurer).replace(**changes))


def _parts(lines: Iterable[events.TreatyPlaced | TreatyQuoted]) -> tuple[tuple[str, int], ...]:
    parts: Counter[str] = Counter()
    for line in lines:
        parts[line.treaty] += line.part
    return tuple(parts.items())


def _holding(insurer: Insurer, programme: str | None) -> Outwards:
    quotes = (each for each in _outwards(insurer).quotes if each.programme == programme)
    return Outwards(programme=programme, reliefs={each.treaty: each.relief for each in quotes})


def hold(insurer: Insurer, policy: PolicyBound) -> Insurer:
    held = RISKS.of(insurer).held_of(policy.policy_id) + policy.sum_insured
    return RISKS.put(insurer, Risks(risk_of(policy.policy_id), held))


def open_year(insurer: Insurer, _: events.TreatyYearOpened) -> Insurer:
    return amended(RISKS.put(insurer, Risks()), outwards=Outwards())


def adopt(insurer: Insurer, chosen: ProgrammeChosen) -> Insurer:
    share = chosen.capital_needed / chosen.capital_without if chosen.capital_without else 1.0
    outwards = _holding(insurer, chosen.programme).replace(cost_rate=chosen.cost_rate, capital_share=share)
    return amended(insurer, outwards=outwards)


def note_deposit(insurer: Insurer, paid: events.ReinsurancePremiumPaid) -> Insurer:
    if paid.day % DAYS_PER_YEAR:
        return insurer
    deposits = _outwards(insurer).deposits
    return _amend(insurer, deposits={**deposits, paid.reinsurer_id: deposits.get(paid.reinsurer_id, 0) + paid.amount})


def note_erosion(insurer: Insurer, eroded: CoverEroded) -> Insurer:
    return _amend(insurer, left=tuple({**dict(_outwards(insurer).left), eroded.treaty: eroded.cover_left}.items()))


def write_off(insurer: Insurer, default: events.ReinsurerDefaulted) -> Insurer:
    outwards = _outwards(insurer)
    lines = tuple(line for line in outwards.lines if line.reinsurer_id != default.reinsurer_id)
    deposits = {each: paid for each, paid in outwards.deposits.items() if each != default.reinsurer_id}
    return amended(_amend(insurer, lines=lines, deposits=deposits), placed=_parts(lines))


@attrs.frozen
class Choosing:
    scenario: WithReinsurance
    underwriting: Underwriting
    free_to_choose: bool

    def _option(self, insurer: Insurer, programme: str | None, quotes: Sequence[TreatyQuoted]) -> Option:
        covered = amended(insurer, outwards=_holding(insurer, programme), placed=_parts(quotes))
        capital = self.underwriting.outlook(covered).wanted_solvency * capital_needed(covered, self.underwriting)
        return Option(programme, sum(quote.cost for quote in quotes), capital)

    def choose(self, insurer: Insurer, sought: CoverSought) -> list[ProgrammeChosen]:
        scenario, quotes = self.scenario, _outwards(insurer).quotes
        by_programme = {name: [each for each in quotes if each.programme == name] for name in scenario.programmes}
        none = self._option(insurer, None, [])
        options = [
            self._option(insurer, name, its)
            for name, its in by_programme.items()
            if its and sum(quote.premium for quote in its) < insurer.capital
        ]
        if not options or (self.free_to_choose and none.capital):
            options.insert(0, none)
        hurdle = scenario.insurers[insurer.kind].target_return_on_capital
        if hurdle is None:
            hurdle = given(self.underwriting.outlook(insurer).cost_of_capital)
        best = min(options, key=lambda option: option.cost + hurdle * option.capital)
        rate = best.cost / sought.expected_claims if sought.expected_claims else 0.0
        return [
            ProgrammeChosen(
                day=sought.day,
                insurer_id=insurer.insurer_id,
                programme=best.programme,
                cost=best.cost,
                cost_rate=min(max(rate, COST_RATES[0]), COST_RATES[1]),
                capital_needed=round(best.capital),
                capital_without=round(none.capital),
            )
        ]

    def part(self) -> Part:
        return Part(
            emits=(ProgrammeChosen,),
            rules=(
                on(events.TreatyYearOpened, to=EVERY, evolve=open_year),
                on(TreatyQuoted, evolve=lambda its, quote: _amend(its, quotes=(*_outwards(its).quotes, quote))),
                on(CoverSought, decide=self.choose),
                on(ProgrammeChosen, evolve=adopt),
                on(events.TreatyPlaced, evolve=lambda its, line: _amend(its, lines=(*_outwards(its).lines, line))),
                on(events.ReinsurancePremiumPaid, evolve=note_deposit),
                on(PolicyBound, evolve=hold),
                on(CoverEroded, evolve=note_erosion),
                on(events.ReinsurerDefaulted, to=EVERY, evolve=write_off),
            ),
        )
