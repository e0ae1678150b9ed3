"""The whole-account capital requirement, and what one more risk would add to it.

The 1-in-200 loss is the root of a sum of squares: each territory's net PML, and the deviation of the other claims.
"""

import math

import attrs

from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.models.market.books import Insurer
from eventsim.models.market.mechanics.lead_follow.quotes import Quote
from eventsim.models.market.mechanics.solvency.account import ACCOUNT, Account
from eventsim.models.market.mechanics.solvency.tables import Solvency
from eventsim.models.market.underwriting import Outlook

DEVIATIONS_AT_200 = 2.5758
"""The normal distribution's 99.5th percentile."""
_SQUARED_DEVIATIONS = DEVIATIONS_AT_200 * DEVIATIONS_AT_200


def available(capital: int, account: Account, outlook: Outlook, day: int) -> float:
    """Capital less unearned premium, the expenses of which are already paid; and reinsurance paid for in advance."""
    funds = capital - (account.premium_days - account.premium * day) / DAYS_PER_YEAR * (1 - outlook.costs.total)
    return funds + outlook.prepaid * (1 - day % DAYS_PER_YEAR / DAYS_PER_YEAR) if outlook.prepaid else funds


def _squared_loss(insurer: Insurer, outlook: Outlook) -> float:
    squares = _SQUARED_DEVIATIONS * ACCOUNT.of(insurer).variance * outlook.kept * outlook.kept
    damage, curve = outlook.pml_damage, outlook.event_curve
    for where, aggregate in insurer.aggregates.items():
        pml = aggregate * damage[where] if curve is None else curve.net_of(aggregate * damage[where])
        squares += pml * pml
    return squares


def requirement(insurer: Insurer, outlook: Outlook, rules: Solvency) -> float:
    floor = rules.premium_floor * outlook.premium_kept * ACCOUNT.of(insurer).premium
    return max(outlook.uplift * math.sqrt(_squared_loss(insurer, outlook)), floor)


@attrs.define
class Addition:
    """With a share s of a layer, the square of the requirement is `held` + 2 `shared` s + `alone` s²."""

    held: float
    shared: float
    alone: float

    @staticmethod
    def of(quote: Quote, variance: float) -> "Addition":
        outlook, where = quote.outlook, quote.slip.territory
        scale = outlook.uplift * outlook.uplift
        damage, held = outlook.pml_damage[where], quote.insurer.aggregates[where]
        before, after = held * damage, (held + quote.exposure.aggregate) * damage
        # Reinsurance bends the net PML. It is taken as straight across this one layer.
        if (curve := outlook.event_curve) is not None:
            before, after = curve.net_of(before), curve.net_of(after)
        added = after - before
        return Addition(
            scale * _squared_loss(quote.insurer, outlook),
            scale * before * added,
            scale * (added * added + _SQUARED_DEVIATIONS * variance * outlook.kept * outlook.kept),
        )

    def room(self, capital: float) -> float:
        """The share at which the requirement reaches this capital."""
        if capital <= 0 or (free := capital * capital - self.held) <= 0:
            return 0.0
        reach = self.shared + math.sqrt(self.shared * self.shared + self.alone * free)
        return free / reach if reach else math.inf

    def capital_used(self, share: float, capital: float) -> float:
        """For the whole layer: its Euler part of the requirement, times the part of this capital that is in use."""
        return (self.shared + self.alone * share) / capital
