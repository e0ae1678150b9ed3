"""Underwriters who answer to their own position: each quarter they reset their prices and lines."""

from collections.abc import Iterator
from typing import Annotated, Any

import attrs

from eventsim.errors import SettingError
from eventsim.kernel.agents import EVERY, Agent, Part, on
from eventsim.kernel.days import DAYS_PER_YEAR, first_day_of, year_of
from eventsim.kernel.events import Money, Phase
from eventsim.kernel.immutable import State, immutable
from eventsim.kernel.scenario import Bounds, Fraction, PositiveFraction
from eventsim.models.market.activity import counted
from eventsim.models.market.books import Insurer, Running, Standing
from eventsim.models.market.events import QuoteAccepted
from eventsim.models.market.events.base import MarketEvent
from eventsim.models.market.mechanic import Mechanic, Turn, given
from eventsim.models.market.mechanics.lead_follow.events import LeadQuoted
from eventsim.models.market.mechanics.money import capital_needed
from eventsim.models.market.mechanics.solvency.account import ACCOUNT
from eventsim.models.market.mechanics.solvency.requirement import available
from eventsim.models.market.mechanics.solvency.tables import WithSolvency
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.underwriting import Outlook, Shaper, Underwriting

QUARTER = DAYS_PER_YEAR // 4
MOST_USE = 10.0
Sensitivity = Annotated[float, Bounds(at_least=0, at_most=10)]


@attrs.frozen(kw_only=True)
class Position:
    """Each quarter from the second year, an underwriter resets its prices and lines by its capital use and hit rate.

    target_use: The target for capital use, which is the capital that the book needs over own funds.
    price_sensitivity: The factor on price rises by this times (capital use - `target_use`).
    line_sensitivity: Lines grow by this times the amount by which capital use falls short of `target_use`.
    win_sensitivity: The factor on price also rises by this times (hit rate - an even share of the quotes to lead).
    memory: The weight of the latest quarter in the hit rate, which is a moving average.
    lowest: The lowest factor on price that these rules can give.
    highest: The highest factor on price that these rules can give.
    january_weight: After the year's first quarter, how far the price is moved towards the market's prices in that
        quarter.
    """

    target_use: PositiveFraction = 0.8
    price_sensitivity: Sensitivity = 0.4
    line_sensitivity: Sensitivity = 0.5
    win_sensitivity: Sensitivity = 0.1
    memory: PositiveFraction = 0.3
    lowest: PositiveFraction = 0.8
    highest: Annotated[float, Bounds(at_least=1, at_most=10)] = 1.4
    january_weight: Fraction = 0.3


@attrs.frozen(kw_only=True, slots=False)
class WithPosition(WithSolvency):
    position: Position | None = None

    def check(self) -> None:
        super().check()
        if self.position and self.solvency is None:
            raise SettingError("position", "needs a table [solvency], which says how much capital a book uses")


@immutable
class QuarterOpened(MarketEvent):
    """A quarter began, before its first day's expiries."""

    phase = Phase.EARLY


@immutable
class JanuaryRatesPublished(MarketEvent):
    """The market learned how the first quarter's renewals had been priced.

    factor: The leads' accepted premiums over their technical premiums; NULL without any.
    """

    factor: float | None


@immutable
class PositionReviewed(MarketEvent):
    """An underwriter set its prices and lines for a quarter.

    capital_use: The capital that its book needs, over its own funds.
    hit_rate: The share of its recent quotes to lead that it won.
    position_factor: The factor on its price from its capital use and its hit rate.
    price_factor: Its price over its technical premium. This combines the position factor, the published AvT factor and
        January's rates.
    line_factor: Its lines, as a multiple of its usual lines.
    """

    insurer_id: int
    capital_use: float
    hit_rate: float
    position_factor: float
    price_factor: float
    line_factor: float

    about = ("day", "insurer_id")


@immutable
class Renewals(State):
    """This year's accepted quotes."""

    premium: Money = 0
    technical_premium: Money = 0


def count_renewal(renewals: Renewals, quote: QuoteAccepted) -> Renewals:
    if quote.day % DAYS_PER_YEAR >= QUARTER:
        return renewals
    return Renewals(renewals.premium + quote.premium, renewals.technical_premium + quote.technical_premium)


def publish(renewals: Renewals, opened: QuarterOpened) -> list[JanuaryRatesPublished]:
    if opened.day % DAYS_PER_YEAR != QUARTER:
        return []
    technical = renewals.technical_premium
    return [JanuaryRatesPublished(opened.day, renewals.premium / technical if technical else None)]


RATE_INDEX = Agent(
    name="rate_index",
    initial=Renewals(),
    emits=(JanuaryRatesPublished,),
    rules=(
        on(QuoteAccepted, evolve=count_renewal),
        on(QuarterOpened, decide=publish),
        on(JanuaryRatesPublished, evolve=lambda renewals, _: Renewals()),
    ),
)


@immutable
class Record(State):
    """An underwriter's quotes to lead since its last review, and what it knew then."""

    quoted: int = 0
    won: int = 0
    hit_rate: float | None = None
    january_factor: float | None = None


RECORD = Running("quotes_to_lead", Record())
REVIEWED: Standing[PositionReviewed | None] = Standing("position", None)


def count_quote(insurer: Insurer, _: LeadQuoted) -> Insurer:
    record = RECORD.of(insurer)
    return RECORD.put(insurer, record.replace(quoted=record.quoted + 1))


def count_win(insurer: Insurer, _: QuoteAccepted) -> Insurer:
    record = RECORD.of(insurer)
    return RECORD.put(insurer, record.replace(won=record.won + 1))


def hear_january(insurer: Insurer, rates: JanuaryRatesPublished) -> Insurer:
    return RECORD.put(insurer, RECORD.of(insurer).replace(january_factor=rates.factor))


def take_position(insurer: Insurer, reviewed: PositionReviewed) -> Insurer:
    record = RECORD.of(insurer).replace(quoted=0, won=0, hit_rate=reviewed.hit_rate)
    return REVIEWED.put(RECORD.put(insurer, record), reviewed)


def heeding_position(scenario: WithPosition, _: Underwriting) -> Shaper:
    def shape(outlook: Outlook, insurer: Insurer) -> None:
        outlook.wanted_solvency = 1 / given(scenario.position).target_use
        if (reviewed := REVIEWED.of(insurer)) is not None:
            outlook.price_factor, outlook.line_factor = reviewed.price_factor, reviewed.line_factor

    return shape


def reviewing(scenario: WithPosition, underwriting: Underwriting) -> Part:
    rules, even_share = given(scenario.position), 1 / min(scenario.leads_asked, scenario.insurer_count)

    def review(insurer: Insurer, opened: QuarterOpened) -> list[PositionReviewed]:
        # In the first year every book is still filling, which says nothing of its owner's position.
        if insurer.stopped or opened.day < DAYS_PER_YEAR:
            return []
        outlook, record = underwriting.outlook(insurer), RECORD.of(insurer)
        funds = available(insurer.capital, ACCOUNT.of(insurer), outlook, opened.day)
        use = min(capital_needed(insurer, underwriting) / funds, MOST_USE) if funds > 0 else MOST_USE
        hit_rate = even_share if record.hit_rate is None else record.hit_rate
        if record.quoted:
            hit_rate += rules.memory * (record.won / record.quoted - hit_rate)
        own = 1 + rules.price_sensitivity * (use - rules.target_use) + rules.win_sensitivity * (hit_rate - even_share)
        own = min(max(own, rules.lowest), rules.highest)
        factor = own * outlook.cycle_factor
        if opened.day % DAYS_PER_YEAR and record.january_factor is not None:
            factor += rules.january_weight * (record.january_factor - factor)
        return [
            PositionReviewed(
                day=opened.day,
                insurer_id=insurer.insurer_id,
                capital_use=use,
                hit_rate=hit_rate,
                position_factor=own,
                price_factor=factor,
                line_factor=1 + rules.line_sensitivity * max(rules.target_use - use, 0.0),
            )
        ]

    return Part(
        emits=(PositionReviewed,),
        rules=(
            on(LeadQuoted, evolve=count_quote),
            on(QuoteAccepted, evolve=count_win),
            on(JanuaryRatesPublished, to=EVERY, evolve=hear_january),
            on(QuarterOpened, to=EVERY, decide=review),
            on(PositionReviewed, evolve=take_position),
        ),
    )


def note_january(monitor: Any, rates: JanuaryRatesPublished) -> Any:
    if rates.factor is None or year_of(rates.day) == 1:
        return monitor
    return monitor.replace(notes={**monitor.notes, "january_carries_until": first_day_of(year_of(rates.day) + 1)})


def count_later_renewal(monitor: Any, quote: QuoteAccepted) -> Any:
    return counted(monitor, "january_rates") if quote.day < monitor.notes.get("january_carries_until", 0) else monitor


COUNTING_RENEWALS = Part(
    rules=(on(JanuaryRatesPublished, evolve=note_january), on(QuoteAccepted, evolve=count_later_renewal))
)


def quarters(scenario: PlainScenario, path: int) -> Iterator[QuarterOpened]:
    return map(QuarterOpened, range(QUARTER, scenario.last_year * DAYS_PER_YEAR, QUARTER))


MECHANIC = Mechanic(
    scenario=WithPosition,
    is_on=lambda scenario: scenario.position,
    chance_events=(QuarterOpened,),
    summary_events=(JanuaryRatesPublished, PositionReviewed),
    chance=quarters,
    agents=lambda scenario, underwriting: [RATE_INDEX],
    turn=Turn.BEFORE_INSURERS,
    parts={"insurer": reviewing, "monitor": lambda scenario, underwriting: COUNTING_RENEWALS},
    outlook=heeding_position,
    changeable=("position",),
)
