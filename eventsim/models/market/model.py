"""The market model: the plain market, and the mechanics that a scenario can switch on."""

import importlib

import attrs

from eventsim.models.market.assembly import market_model, scenario_bases

# Add a new one at the end. This is the order of their keys and of their rules, on which digests depend.
_NAMES = (
    "whole_risks",
    "money",
    "towers",
    "lead_follow",
    "experience",
    "exposure",
    "capital_pricing",
    "calendar",
    "exit",
    "central_fund",
    "statistics",
    "reinsurance",
    "buyers",
    "cycle",
    "shopping",
    "solvency",
    "position",
    "line_estimates",
    "monitoring",
    "risk_models",
    "peril_pricing",
    "rate_monitoring",
    "imposed_limits",
)
MECHANICS = [importlib.import_module(f"eventsim.models.market.mechanics.{name}").MECHANIC for name in _NAMES]


# Workers are sent the fields alone, without what is cached.
@attrs.frozen(kw_only=True, slots=False, getstate_setstate=True)
class MarketScenario(*scenario_bases(MECHANICS)):  # type: ignore[misc]
    """An insurance market, in which insureds buy cover from insurers through brokers."""


MODEL = market_model(MarketScenario, MECHANICS)
