"""What the solvency rule does to a quote: it counts the funds, limits the share, and charges for the capital used."""

import attrs

from eventsim.insurance.money import rounded
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.hazard import Exposure, Hazard
from eventsim.models.market.mechanics.lead_follow.quotes import Quote, Stage
from eventsim.models.market.mechanics.solvency.account import ACCOUNT
from eventsim.models.market.mechanics.solvency.requirement import Addition, available
from eventsim.models.market.mechanics.solvency.tables import Solvency
from eventsim.models.market.underwriting import QuotingStep

_LIMIT = "capital_requirement"


def count_own_funds(quote: Quote) -> None:
    funds = available(quote.insurer.capital, ACCOUNT.of(quote.insurer), quote.outlook, quote.slip.day)
    quote.funds = funds if funds >= 1.0 else 1.0


@attrs.frozen
class SolventQuoting:
    rules: Solvency
    hazard: Hazard
    _variances: dict[Exposure, float] = attrs.field(factory=dict, init=False)

    def limit_by_requirement(self, quote: Quote) -> None:
        if (variance := self._variances.get(quote.exposure)) is None:
            slip = quote.slip
            layer = (slip.line, slip.territory, slip.value, slip.attachment, slip.layer_limit)
            variance = self._variances[quote.exposure] = self.hazard.own_variance(*layer)
        addition = Addition.of(quote, variance)
        if (room := addition.room(quote.funds) * WHOLE) < quote.room:
            quote.room, quote.limit = int(room), _LIMIT
        share = quote.wanted if quote.wanted < quote.room else quote.room
        quote.capital = rounded(addition.capital_used(share / WHOLE, quote.funds))

    def charge_for_capital(self, quote: Quote) -> None:
        outlook = quote.outlook
        costs = self.rules.cost_of_capital * quote.capital + outlook.cover_rate * quote.expected_loss
        quote.technical_premium = rounded(quote.actuarial_premium * outlook.markup + costs / (1 - outlook.costs.total))

    def limit_by_premium(self, quote: Quote) -> None:
        if (floor := self.rules.premium_floor * quote.outlook.premium_kept) * quote.highest > 0:
            room = (quote.funds / floor - ACCOUNT.of(quote.insurer).premium - 1.0) / quote.highest * WHOLE
            if room < quote.room:
                quote.room, quote.limit = int(room), _LIMIT

    def steps(self) -> list[QuotingStep]:
        return [
            (Stage.FUNDS, count_own_funds),
            (Stage.WHOLE_ACCOUNT, self.limit_by_requirement),
            (Stage.CHARGE_FOR_CAPITAL, self.charge_for_capital),
            (Stage.ROOM_FOR_PREMIUM, self.limit_by_premium),
        ]
