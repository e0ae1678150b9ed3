"""How an insurer answers a slip, as lead or as follower."""

import attrs

from eventsim.insurance.capital import premium_for_return
from eventsim.kernel.agents import Part, on
from eventsim.kernel.events import Event
from eventsim.models.market import books
from eventsim.models.market.books import Insurer
from eventsim.models.market.events import CapitalRateSet, LeadQuoted, LineDeclined, LineOffered, SlipShown
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.hazard import Exposure
from eventsim.models.market.insurer import SMALLEST_SHARE
from eventsim.models.market.underwriting import Underwriting

FIRST_CAPITAL_RATE = 1.0
"""Capital over expected loss, for a kind of risk that an insurer has not yet written."""


@attrs.frozen
class Subscribing:
    underwriting: Underwriting

    def _room(self, insurer: Insurer, slip: SlipShown, exposure: Exposure) -> tuple[int, str]:
        """The largest share that its limits allow, and the limit that sets it. A cent is kept back for rounding."""
        underwriting = self.underwriting
        by_line = min((underwriting.largest_line(insurer) - 1) / slip.layer_limit, 1)
        if exposure.aggregate and (damage := underwriting.pml_damage(insurer, slip.territory)):
            free = underwriting.largest_pml(insurer) / damage - insurer.aggregates[slip.territory]
            if (by_aggregate := (free - 1) / exposure.aggregate) < by_line:
                return int(by_aggregate * WHOLE), "cat_aggregate_limit"
        return int(by_line * WHOLE), "line_limit"

    def answer(self, insurer: Insurer, slip: SlipShown) -> list[Event]:
        underwriting, scenario = self.underwriting, self.underwriting.scenario
        who = (slip.day, slip.submission_id, slip.broker_id, slip.insurer_id)
        exposure = underwriting.hazard.exposure(
            slip.line, slip.territory, slip.value, slip.attachment, slip.layer_limit
        )
        room, limit = self._room(insurer, slip, exposure)
        if room < SMALLEST_SHARE * WHOLE:
            return [LineDeclined(*who, limit, None)]
        expected = underwriting.expected_loss(insurer, slip.value, exposure.attritional * slip.experience, exposure.cat)
        loadings = scenario.towers.loadings[: slip.layer] if scenario.towers else ()
        actuarial, technical = underwriting.prices(insurer, expected, slip.territory, loadings[-1] if loadings else 0)
        terms, capital, expenses = scenario.insurers[insurer.kind], 0, underwriting.expense_ratio(insurer.kind)
        if terms.target_return_on_capital is not None:
            capital = round(expected * insurer.stance.capital_rates.get((slip.line, slip.layer), FIRST_CAPITAL_RATE))
            technical = max(
                premium_for_return(expected + terms.target_return_on_capital * capital, expenses, 0, 0) or 0, 0
            )
        price = round(
            technical
            * underwriting.cycle_factor(insurer)
            * (1 - scenario.pricing.relationship_discount * slip.relationship)
        )
        offer, share, terms_premium = LeadQuoted, scenario.placement.lead_share, price
        if slip.lead_premium is not None:
            offer, share, terms_premium = LineOffered, scenario.placement.follow_share, slip.lead_premium  # type: ignore[assignment]
            price += round(scenario.pricing.herding * (terms_premium - price))
            if terms_premium < price * (1 - scenario.placement.price_tolerance):
                return [LineDeclined(*who, "price", price)]
        minimum = terms.minimum_return_on_capital
        if minimum is not None and terms_premium * (1 - expenses) - expected < minimum * capital - 1:
            return [LineDeclined(*who, "return_on_capital", price)]
        return [
            offer(
                *who,
                insurer.kind,
                min(round(share * WHOLE), room),
                room,
                actuarial,
                technical,
                round(expected),
                capital,
                price,
            )
        ]


def note_capital_rate(insurer: Insurer, rate: CapitalRateSet) -> Insurer:
    return books.restate(insurer, capital_rates={**insurer.stance.capital_rates, (rate.line, rate.layer): rate.rate})


def subscribing(underwriting: Underwriting) -> Part:
    return Part(
        emits=(LeadQuoted, LineOffered, LineDeclined),
        rules=(on(SlipShown, decide=Subscribing(underwriting).answer), on(CapitalRateSet, evolve=note_capital_rate)),
    )
