"""The buyer agent: an insured's balance sheet, and its choice of retention for expected log growth."""

import math
from collections.abc import Mapping

import attrs
import numpy as np

from eventsim.kernel import portable_math
from eventsim.kernel.agents import EVERY, Agent, on
from eventsim.kernel.events import Money, YearEnd
from eventsim.kernel.immutable import State, immutable
from eventsim.models.market import events
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanics import Buyers


@immutable
class Buyer(State):
    insured_id: int = 0
    equity: Money = 0
    values: Mapping[int, Money] = {}
    premium: Money = 0
    retained: Money = 0


@attrs.frozen
class Buying:
    rules: Buyers
    hazard: Hazard

    def register(self, buyer: Buyer, asset: events.AssetRegistered) -> Buyer:
        equity = buyer.equity + math.ceil(self.rules.equity_ratio * asset.value)
        return Buyer(asset.insured_id, equity, {**buyer.values, asset.asset_id: asset.value})

    def _after_tax(self, equity: int, costs: np.ndarray) -> np.ndarray:
        profit = self.rules.revenue(equity) * self.rules.operating_margin - costs
        return np.asarray(equity + profit - np.add(*self.rules.tax_and_dividends(profit)))

    def choose(self, buyer: Buyer, quote: events.QuotePresented) -> list[events.RetentionChosen]:
        """It takes the year's losses to this asset one at a time, each against its equity after the premium."""
        if quote.layer > 1 or buyer.equity <= 0:
            return []
        scenario, value = self.hazard.scenario, buyer.values[quote.asset_id]
        bottom, limit = scenario.layers(value)[0]
        kept = [int(fraction * limit) for fraction in self.rules.retentions]
        covered = [
            self.hazard.exposure(quote.line, quote.territory, value, bottom + each, limit - each).expected_loss
            for each in (0, *kept)
        ]
        price_shares = [each / covered[0] if covered[0] else 1.0 for each in covered[1:]]
        bands = [
            self.hazard.bands[name]
            for name, peril in scenario.perils.items()
            if peril.reaches(quote.territory, quote.line)
        ]
        damage, rates = (np.concatenate([[0.0], *(band[part] for band in bands)]) for part in (0, 1))
        costs = quote.premium * np.array(price_shares)[:, None] + np.minimum(
            damage * value, bottom + np.array(kept)[:, None]
        )
        growth = portable_math.log(
            np.maximum(self._after_tax(buyer.equity, costs) / buyer.equity, self.rules.ruin_share)
        )
        best = int(np.argmax(growth[:, 0] + np.cumsum((growth - growth[:, :1]) * rates, axis=1)[:, -1]))
        parties = (quote.day, quote.submission_id, quote.broker_id, quote.insured_id)
        return [
            events.RetentionChosen(
                *parties, self.rules.retentions[best], bottom + kept[best], limit - kept[best], price_shares[best]
            )
        ]

    def close_year(self, buyer: Buyer, end: YearEnd) -> list[events.BuyerYearClosed]:
        if buyer.equity <= 0:
            return []
        operating = round(self.rules.revenue(buyer.equity) * self.rules.operating_margin)
        profit = operating - buyer.premium - buyer.retained
        tax, dividends = map(int, self.rules.tax_and_dividends(profit))
        flows = (operating, buyer.premium, buyer.retained, tax, dividends)
        return [
            events.BuyerYearClosed(
                end.day, buyer.insured_id, buyer.equity, *flows, buyer.equity + profit - tax - dividends
            )
        ]


def recover(buyer: Buyer, payment: events.ClaimSettled | events.CentralFundPaid) -> Buyer:
    return buyer.replace(retained=buyer.retained - payment.paid)


def buyer_agent(rules: Buyers, hazard: Hazard) -> Agent:
    buying = Buying(rules, hazard)
    return Agent(
        name="buyer",
        key="insured_id",
        initial=Buyer(),
        emits=(events.RetentionChosen, events.BuyerYearClosed),
        gauge="retained",
        rules=(
            on(events.AssetRegistered, evolve=buying.register),
            on(events.QuotePresented, decide=buying.choose),
            on(events.PolicyBound, evolve=lambda buyer, policy: buyer.replace(premium=buyer.premium + policy.premium)),
            on(
                events.InsuredLoss,
                evolve=lambda buyer, loss: buyer.replace(retained=buyer.retained + loss.ground_up_loss),
            ),
            on(events.ClaimSettled, evolve=recover),
            on(events.CentralFundPaid, evolve=recover),
            on(YearEnd, to=EVERY, decide=buying.close_year),
            on(
                events.BuyerYearClosed,
                evolve=lambda buyer, closed: buyer.replace(equity=closed.equity, premium=0, retained=0),
            ),
        ),
    )
