"""The option agent: lives a block of histories under one way to insure."""

import itertools
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from eventsim.insurance.grouping import Groups
from eventsim.insurance.layers import in_layer
from eventsim.insurance.money import whole_cents
from eventsim.kernel.agents import Agent, on
from eventsim.kernel.batches import Batch, caused_by
from eventsim.kernel.days import year_of
from eventsim.kernel.events import YearEnd
from eventsim.models.buyer.books import Bookkeeping, Books
from eventsim.models.buyer.events import (
    CompanyRuined,
    CompanyYearClosed,
    CoverBought,
    HistoryClosed,
    HistoryEnded,
    LossArose,
    LossShared,
    ReinstatementBought,
    YearOpened,
)
from eventsim.models.buyer.premiums import Insurer
from eventsim.models.buyer.scenario import BuyerScenario, Company, Option


@attrs.frozen
class Living:
    name: str
    company: Company
    insurer: Insurer | None
    paths: range

    def _following(self, event_type: Any, causes: Batch, rows: Any, **columns: Any) -> Batch:
        return caused_by(causes, rows, event_type, option=self.name, **columns)

    def buy(self, books: Books, opened: Batch) -> Iterator[Batch]:
        rows = books.trading()
        revenue = books.revenue_under(self.company, opened["revenue_factor"])[rows]
        deductible, premium = None, 0
        if self.insurer is not None:
            option, year = self.insurer.option, year_of(int(opened["day"][0]))
            deductible = whole_cents(books.equity[rows] * (option.deductible_share or 0)) + option.tower[0].attachment
            premium = np.sum(self.insurer.premiums(year, revenue, deductible, books.premium_factor[rows]), axis=0)
        profit = whole_cents(revenue * opened["operating_margin"][rows])
        yield self._following(
            CoverBought, opened, rows, revenue=revenue, operating_profit=profit, deductible=deductible, premium=premium
        )

    def share(self, books: Books, losses: Batch) -> Iterator[Batch]:
        """The batch holds the whole of the year's losses."""
        slots = losses["path"] - self.paths.start
        rows = np.flatnonzero(losses["revenue_point"] < books.revenue[slots])
        amount = losses["amount"][rows]
        if self.insurer is None:
            yield self._following(LossShared, losses, rows, retained=amount, recovered=0)
            return
        option = self.insurer.option
        recovered, prices = [], []
        for at, layer in enumerate(option.tower):
            paid = in_layer(
                amount, books.deductible[slots[rows]] if option.deductible_share else layer.attachment, layer.limit
            )
            if layer.has_annual_terms:
                so_far = Groups.of_runs(slots[rows]).running(paid)
                before, after = layer.recovered(so_far - paid), layer.recovered(so_far)
                paid = after - before
                if layer.reinstatements:
                    year = year_of(int(losses["day"][0]))
                    by_layer = self.insurer.premiums(year, books.revenue, books.deductible, books.premium_factor)
                    premium = by_layer[at][slots[rows]]
                    prices.append(
                        whole_cents(premium * layer.reinstatement_rate(after))
                        - whole_cents(premium * layer.reinstatement_rate(before))
                    )
            recovered.append(paid)
        total = sum(recovered[1:], recovered[0])
        yield self._following(LossShared, losses, rows, retained=amount - total, recovered=total)
        if prices:
            price = np.sum(prices, axis=0)
            yield self._following(ReinstatementBought, losses, rows[price > 0], premium=price[price > 0])

    def close_year(self, books: Books, ends: Batch) -> Iterator[Batch]:
        company = self.company
        paid_so_far = [*itertools.accumulate(company.payment_pattern[:-1])]
        owing = np.zeros(len(self.paths))
        for retained, share in zip((books.retained, *books.retained_earlier), paid_so_far, strict=False):
            owing += np.rint(retained * max(1 - share, 0))
        outstanding = whole_cents(owing)
        paid = books.outstanding + books.retained - outstanding
        collateral = whole_cents(outstanding * company.collateral_rate)
        profit = books.operating_profit - books.premium - paid - collateral
        tax, dividends = map(whole_cents, company.tax_and_dividends(profit))
        accounts = {
            **{name: getattr(books, name) for name in ("revenue", "operating_profit", "premium", "retained")},
            "claims_paid": paid,
            "collateral_cost": collateral,
            "tax": tax,
            "dividends": dividends,
            "outstanding": outstanding,
            "equity": books.equity + profit - tax - dividends,
        }
        rows = books.trading()
        yield self._following(CompanyYearClosed, ends, rows, **{name: each[rows] for name, each in accounts.items()})

    def fail_if_ruined(self, _: Books, closed: Batch) -> Iterator[Batch]:
        if len(rows := np.flatnonzero(closed["equity"] <= 0)):
            yield self._following(CompanyRuined, closed, rows, equity=closed["equity"][rows])

    def close_history(self, books: Books, ended: Batch) -> Iterator[Batch]:
        yield self._following(
            HistoryClosed,
            ended,
            slice(None),
            deductible=None if self.insurer is None else books.first_deductible,
            first_premium=books.first_premium,
            ruin_year=np.ma.masked_equal(books.ruin_year, 0),
            equity=books.equity,
            **books.totals,
        )


def option_agent(scenario: BuyerScenario, name: str, option: Option | None, paths: range) -> Agent:
    living = Living(name, scenario.company, None if option is None else Insurer(scenario, option), paths)
    keeping = Bookkeeping(scenario.company, paths)
    return Agent(
        name=f"option:{name}",
        only=("option", name),
        initial=keeping.opening(),
        emits=(CoverBought, LossShared, ReinstatementBought, CompanyYearClosed, CompanyRuined, HistoryClosed),
        gauge="net_worth",
        inspect=keeping.inspect,
        rules=(
            on(YearOpened, evolve=keeping.note_prices, decide=living.buy),
            on(CoverBought, evolve=keeping.plan),
            on(LossArose, decide=living.share),
            on(LossShared, evolve=keeping.retain),
            on(ReinstatementBought, evolve=keeping.reinstate),
            on(YearEnd, decide=living.close_year),
            on(CompanyYearClosed, evolve=keeping.close, decide=living.fail_if_ruined),
            on(CompanyRuined, evolve=keeping.ruin),
            on(HistoryEnded, decide=living.close_history),
        ),
    )
