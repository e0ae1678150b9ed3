"""The coordinator agent: publishes the AvT factor at each year end, and lets insurers in."""

import math
from collections.abc import Iterator, Sequence

from eventsim.kernel.agents import Agent, on
from eventsim.kernel.days import year_of
from eventsim.kernel.events import Event, Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market.events import (
    EntrantDrawn,
    InsuredLoss,
    InsurerEntered,
    InsurerFounded,
    InsurerYearClosed,
    LossEvent,
    MarketYearClosed,
    SubmissionDropped,
)
from eventsim.models.market.insurer_kinds import Entry
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.terms import LONGEST_WINDOW, Cycle

YEARS_NEEDED = 2


@immutable
class Coordinator(State):
    premium: Money = 0
    earned_premium: Money = 0
    claims: Money = 0
    expenses: Money = 0
    ground_up_loss: Money = 0
    cat_events: int = 0
    dropped: int = 0
    combined_ratios: tuple[float | None, ...] = ()
    avt_factor: float = 1.0
    insurers: int = 0
    next_entrant: str | None = None
    last_entry_year: int | None = None
    technical_premium: Money = 0


def avt_factor(combined_ratios: Sequence[float | None], dropped: int, rules: Cycle) -> float:
    """From the last years' combined ratios. A year without premium has none, and gives no signal."""
    if len(combined_ratios) < YEARS_NEEDED:
        return 1.0
    known = [ratio for ratio in combined_ratios[-rules.window_years :] if ratio is not None]
    signal = math.fsum(known) / len(known) - 1 if known else 0.0
    uplift = rules.capacity_uplift if dropped > rules.drops_tolerated else 0.0
    return min(max(1 + signal + uplift, rules.floor), rules.ceiling)


def combined_ratio(market: Coordinator, on_earned: bool) -> float | None:
    if not market.premium or (on_earned and not market.earned_premium):
        return None
    if on_earned:
        return market.claims / market.earned_premium + market.expenses / market.premium
    return (market.claims + market.expenses) / market.premium


def admits_entrant(entry: Entry, market: Coordinator, year: int, factor: float) -> bool:
    cooled = market.last_entry_year is None or year - market.last_entry_year >= entry.cooldown_years
    if entry.signal == "achieved":
        factor = market.premium / market.technical_premium if market.technical_premium else 0.0
    return cooled and factor > entry.avt_threshold


def count_insurer(market: Coordinator, _: InsurerFounded) -> Coordinator:
    return market.replace(insurers=market.insurers + 1)


def count_entrant(market: Coordinator, entered: InsurerEntered) -> Coordinator:
    return market.replace(insurers=market.insurers + 1, last_entry_year=year_of(entered.day))


def await_entrant(market: Coordinator, drawn: EntrantDrawn) -> Coordinator:
    return market.replace(next_entrant=drawn.kind)


def count_catastrophe(market: Coordinator, _: LossEvent) -> Coordinator:
    return market.replace(cat_events=market.cat_events + 1)


def add_loss(market: Coordinator, loss: InsuredLoss) -> Coordinator:
    return market.replace(ground_up_loss=market.ground_up_loss + loss.ground_up_loss)


def count_drop(market: Coordinator, _: SubmissionDropped) -> Coordinator:
    return market.replace(dropped=market.dropped + 1)


def add_return(market: Coordinator, closed: InsurerYearClosed) -> Coordinator:
    return market.replace(
        premium=market.premium + closed.premium,
        technical_premium=market.technical_premium + closed.technical_premium,
        earned_premium=market.earned_premium + closed.earned_premium,
        claims=market.claims + closed.claims,
        expenses=market.expenses + closed.expenses,
    )


def open_next_year(market: Coordinator, closed: MarketYearClosed) -> Coordinator:
    return Coordinator(
        combined_ratios=(*market.combined_ratios, closed.combined_ratio)[-LONGEST_WINDOW:],
        avt_factor=closed.avt_factor,
        insurers=market.insurers,
        last_entry_year=market.last_entry_year,
    )


def coordinator_agent(scenario: PlainScenario) -> Agent:
    def close_year(market: Coordinator, end: YearEnd) -> Iterator[Event]:
        ratio = combined_ratio(market, scenario.signals_on_earned_premium)
        factor = avt_factor((*market.combined_ratios, ratio), market.dropped, scenario.cycle_rules)
        kind = market.next_entrant
        # The entrant comes first, so that it hears the factor with the others.
        if scenario.entry and kind is not None and admits_entrant(scenario.entry, market, end.year, factor):
            yield InsurerEntered(
                day=end.day, insurer_id=market.insurers + 1, kind=kind, capital=scenario.insurers[kind].capital
            )
        warmup = end.year <= scenario.warmup_years
        yield MarketYearClosed(
            day=end.day,
            warmup=warmup,
            ground_up_loss=market.ground_up_loss,
            cat_events=market.cat_events,
            dropped=market.dropped,
            combined_ratio=ratio,
            avt_factor=factor,
        )

    return Agent(
        name="coordinator",
        initial=Coordinator(),
        emits=(InsurerEntered, MarketYearClosed),
        gauge="ground_up_loss",
        inspect=lambda market, _: market.replace(
            combined_ratios=market.combined_ratios[-scenario.cycle_rules.window_years :]
        ),
        rules=(
            on(InsurerFounded, evolve=count_insurer),
            on(InsurerEntered, evolve=count_entrant),
            on(EntrantDrawn, evolve=await_entrant),
            on(LossEvent, evolve=count_catastrophe),
            on(InsuredLoss, evolve=add_loss),
            on(SubmissionDropped, evolve=count_drop),
            on(InsurerYearClosed, evolve=add_return),
            on(YearEnd, decide=close_year),
            on(MarketYearClosed, evolve=open_next_year),
        ),
    )
