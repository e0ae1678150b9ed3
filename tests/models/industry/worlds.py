"""Small industries whose answers are obvious."""

from tests.models.company import companies
from tests.models.company.companies import certain

ONCE = {"distribution": "fixed", "count": 1}
# Claims are always a tenth of the exposure. Each insurer can carry 1,000,000 / (0.4 x 0.1) = 25m, and asks 0.125.
PLAIN = {
    "model": "industry",
    "paths": 1,
    "years": 1,
    "lines": {"fire": {"exposure": {"north": 50_000_000}, "usual_loss_ratio": 0.5, "elasticity": 1}},
    "perils": {"fire": {"kind": "attritional", "frequency": ONCE, "damage": certain(0.1)}},
    "insurers": {"alike": {"count": 4, "capital": 1_000_000, "expense_ratio": 0.2}},
    "pricing": {"cost_of_capital": 0, "flexibility": 0.2},
}
# It passes 0.1 / sqrt(p) with the chance p. So the 1-in-n damage is 0.01 x sqrt(n).
STORM = {
    "kind": "catastrophe",
    "territory": "north",
    "frequency": {"distribution": "poisson", "mean": 0.01},
    "damage": {"distribution": "pareto", "minimum": 0.1, "shape": 2},
}
SMALL_CYCLE = {
    "paths": 3,
    "record": "all",
    "warmup_years": 1,
    "years": 5,
    "insurers.composite.count": 4,
    "insurers.specialist.count": 3,
}
# The bundled industry, smaller and in a stormier world, so that every mechanic acts.
BUSY = SMALL_CYCLE | {
    "insurers.composite.capital": 250_000_000,
    "insurers.specialist.capital": 70_000_000,
    "perils.hurricane.damage.shape": 1.3,
    "perils.hurricane.trend": 0.1,
    "risk_models.optimist.perils.hurricane": 0.2,
    "insurers.*.view_lag_years": 1,
    "reinsurance.attaches_at": 2,
    "reinsurance.exhausts_at": 5,
    "catastrophe_bonds.attaches_at": 5,
    "lines.energy.one_price": True,
    "withdrawal": {"poor_years": 3, "least_return": 0.12},
    "entry.avt_threshold": 0.9,
    "entry.most_insurers": 12,
}


def events(settings, *forks, source=PLAIN):
    return companies.events(settings, *forks, source=source)


def years(settings, *forks):
    """Of the one path, with each column as a list by year."""
    return events(settings, *forks)["IndustryYearClosed"].to_dict(as_series=False)


def storm(damage, **more):
    return {"type": "CatastropheStruck", "peril": "storm", "damage_fraction": damage, **more}
