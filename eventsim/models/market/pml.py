"""The damage that catastrophes do in a territory, at a return period."""

from eventsim.models.market.scenario import MarketScenario

SOLVENCY_RETURN_PERIOD = 200


def damage_at(scenario: MarketScenario, territory: str, return_period: float = SOLVENCY_RETURN_PERIOD) -> float:
    """The damage fraction that the territory's catastrophes together pass once in so many years."""
    perils = [p for p in scenario.perils.values() if p.kind == "catastrophe" and p.territory == territory]
    low, high = 0.0, 1.0
    for _ in range(45):
        middle = (low + high) / 2
        yearly = sum(peril.frequency.expected * peril.damage.survival(middle) for peril in perils)
        low, high = (middle, high) if yearly * return_period > 1 else (low, middle)
    # Rounded, so that the last bits of this machine's `pow` cannot reach a decision.
    return round(high, 9)
