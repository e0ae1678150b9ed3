"""A plugin: a book of three years whose claims are paid late, with its 1-in-200 capital by class."""

import attrs
import numpy as np

from eventsim.modelling import Agent, Batch, Event, Money, Phase, YearEnd, built_in, immutable, on

book = built_in("book")
events = book.events


@attrs.frozen(kw_only=True)
class SlowBook(book.scenario):
    days_to_pay: int = 400


@immutable
class ClaimPaid(Event):
    amount: Money


@immutable
class BooksClosed(Event):
    outstanding: Money

    phase = Phase.CLOSING


def cashier(scenario, paths):
    def by_path(batch):
        totals = np.zeros(len(paths), np.int64)
        np.add.at(totals, batch["path"] - paths.start, batch["amount"])
        return totals

    def pay(_, claims):
        day = claims["day"] + scenario.days_to_pay
        yield Batch.of(ClaimPaid, path=claims["path"], day=day, cause=claims.ids, amount=claims["amount"])

    def close(owed, ends):
        yield Batch.of(BooksClosed, path=ends["path"], day=ends["day"], cause=ends.ids, outstanding=owed)

    return Agent(
        name="cashier",
        initial=np.zeros(len(paths), np.int64),
        emits=(ClaimPaid, BooksClosed),
        rules=(
            on(events.ClaimOccurred, evolve=lambda owed, claims: owed + by_path(claims), decide=pay),
            on(ClaimPaid, evolve=lambda owed, paid: owed - by_path(paid)),
            on(YearEnd, decide=close),
        ),
    )


CAPITAL = """
WITH losses AS (
    SELECT run, path, programme, class_name AS part, sum(net) AS loss FROM class_year_closed GROUP BY ALL
)
SELECT run, programme, part AS class, capital, capital_low, capital_high
FROM {{ allocated_capital(losses, by := [run, programme], level := 0.995) }}
"""
slow_payer = book.extend(
    "slow_payer",
    scenario=SlowBook,
    agents=lambda scenario, paths: [cashier(scenario, paths)],
    projections={"three_year_capital": CAPITAL},
    summary_events=[BooksClosed],
)
