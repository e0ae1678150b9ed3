"""A buyer's choice of retention, for expected log growth."""

from collections.abc import Sequence

import attrs
import numpy as np

from eventsim.kernel import portable_math
from eventsim.kernel.batches import Floats
from eventsim.kernel.days import year_of
from eventsim.models.market.events import QuotePresented
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanic import given
from eventsim.models.market.mechanics.buyers.books import Bookkeeping, Buyer
from eventsim.models.market.mechanics.buyers.events import RetentionChosen
from eventsim.models.market.mechanics.buyers.whole_years import WholeYears


@attrs.frozen
class Retaining:
    books: Bookkeeping
    hazard: Hazard
    _loss_shares: dict[tuple[int, Hazard], list[float]] = attrs.field(factory=dict, init=False)

    def _shares_left(self, quote: QuotePresented) -> list[float]:
        """Of the layer's expected loss, at each retention. They do not change with the asset's size."""
        hazard = self.hazard.in_year(year_of(quote.day))
        if (key := (quote.asset_id, hazard)) not in self._loss_shares:
            scenario = self.hazard.scenario
            value = scenario.first_value(quote.asset_id)
            bottom, limit = scenario.layers(value)[0]
            whole, *left = (
                hazard.exposure(quote.line, quote.territory, value, bottom + kept, limit - kept).expected_loss
                for kept in (int(fraction * limit) for fraction in (0, *self.books.rules.retentions))
            )
            self._loss_shares[key] = [each / whole if whole else 1.0 for each in left]
        return self._loss_shares[key]

    def _loss_by_loss(self, buyer: Buyer, quote: QuotePresented, premiums: Floats, kept: Sequence[int]) -> Floats:
        """It takes the year's losses to this asset one at a time, each against its equity after the premium."""
        bands = [
            self.hazard.bands[name]
            for name, peril in self.hazard.scenario.perils.items()
            if peril.reaches(quote.territory, quote.line)
        ]
        damage, rates = (np.concatenate([[0.0], *(band[part] for band in bands)]) for part in (0, 1))
        costs = premiums + np.minimum(damage * buyer.values[quote.asset_id], np.array(kept)[:, None])
        growth = portable_math.log(self.books.growth(buyer, costs))
        return np.asarray(growth[:, 0] + np.cumsum((growth - growth[:, :1]) * rates, axis=1)[:, -1])

    def _year_by_year(self, buyer: Buyer, quote: QuotePresented, premiums: Floats) -> Floats:
        """It takes all its losses together, with its other covers as they last were."""
        rates = given(buyer.concern).rates.items()
        others = sum(round(rate * buyer.values[at[0]]) for at, rate in rates if at != (quote.asset_id, 1))
        retained = WholeYears.of(self.hazard.scenario, self.books.rules.retentions).retained(buyer, quote.asset_id)
        growth = self.books.growth(buyer, premiums + others + retained * buyer.values[quote.asset_id])
        # The product ranks as the mean logarithm does, and is quicker. The roots keep it within range.
        return np.asarray(np.cumprod(np.sqrt(np.sqrt(growth)), axis=1)[:, -1], np.float64)

    def choose(self, buyer: Buyer, quote: QuotePresented) -> list[RetentionChosen]:
        if quote.layer > 1 or buyer.equity <= 0:
            return []
        scenario, retentions = self.hazard.scenario, self.books.rules.retentions
        bottom, limit = scenario.layers_at(quote.asset_id, buyer.values[quote.asset_id])[0]
        kept, price_shares = [int(fraction * limit) for fraction in retentions], self._shares_left(quote)
        if least := scenario.pricing.minimum_rate_on_line:
            floors = (least * (limit - each) / quote.premium if quote.premium else 0.0 for each in kept)
            price_shares = list(map(max, price_shares, floors))
        premiums = quote.premium * np.array(price_shares)[:, None]
        if buyer.concern:
            best = int(np.argmax(self._year_by_year(buyer, quote, premiums)))
        else:
            best = int(np.argmax(self._loss_by_loss(buyer, quote, premiums, [bottom + each for each in kept])))
        return [
            RetentionChosen(
                day=quote.day,
                submission_id=quote.submission_id,
                broker_id=quote.broker_id,
                insured_id=quote.insured_id,
                retention=retentions[best],
                attachment=bottom + kept[best],
                layer_limit=limit - kept[best],
                price_share=price_shares[best],
            )
        ]
