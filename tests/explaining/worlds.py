"""Small runs of every model, with as many of its features at work as will fit."""

import eventsim
from tests.helpers import SMALL_MARKET
from tests.models.buyer.test_buyer import RISKY, TOWER
from tests.models.company.companies import BUSY
from tests.models.industry import worlds as industries
from tests.models.market.worlds import PLAIN_COUPLED, SMALL_COUPLED, STORMY
from tests.models.network.test_runs import SMALL
from tests.models.treaty.test_statistics import TWO_CLASSES

STORM = {
    "frequency": {"distribution": "poisson", "mean": 0.3},
    "severity": {"distribution": "lognormal", "mean": 9000, "cv": 1},
    "shares": {"fire": 0.7, "motor": 0.3},
}
SWING = {
    "type": "per_risk_xl",
    "attachment": 500,
    "limit": 2000,
    "swing": {"loading": 1.3, "minimum": 500, "maximum": 4000},
}
SLIDE = {
    "type": "quota_share",
    "share": 0.3,
    "priority": 2,
    "premium": 3000,
    "sliding_commission": [[0.4, 0.4], [0.9, 0.1]],
}
DEBTS = [
    {"debtor": "R0", "creditor": "R1", "amount": 9e8, "period": 1},
    {"debtor": "R2", "creditor": "R0", "amount": 1e7, "period": 2},
]

WORLDS = {
    "market": ("market-mixed", SMALL_MARKET | {"paths": 2}),
    "coupled": (PLAIN_COUPLED, SMALL_COUPLED | STORMY | {"paths": 1}),
    "treaty": (
        TWO_CLASSES,
        {
            "paths": 450,
            "catastrophes.storm": STORM,
            "classes.fire.expense_ratio": 0.2,
            "programmes.adjusted": {"swing": SWING, "slide": SLIDE},
            "programmes.risk.event": {"type": "catastrophe_xl", "attachment": 4000, "limit": 9000, "priority": 2},
        },
    ),
    "long_tail": (
        TWO_CLASSES,
        {
            "paths": 450,
            "discount_rate": 0.04,
            "capital.basis": "result",
            "classes.fire.payment_pattern": [0.2, 0.5, 0.3],
            "classes.fire.claims_inflation": 0.08,
            "programmes.adjusted": {"swing": SWING | {"index_clause": {"type": "full"}}, "slide": SLIDE},
        },
    ),
    "pricing": ("pricing-components", {}),
    "buyer": (
        "buyer-deductibles",
        RISKY | {"paths": 6, "insurance.deductibles": [100_000], "options.tower.layers": TOWER},
    ),
    "reserve": (
        "reserve-liability",
        {"paths": 40, "record": "all", "level": 0.9, "classes.liability.tail.factor": 1.02},
    ),
    "company": ("company-specialty", BUSY | {"paths": 40, "capital.level": 0.9}),
    "industry": ("industry-cycle", industries.BUSY),
    "network": (
        SMALL,
        {
            "paths": 2,
            "periods": {"count": 2, "compare_with_one": True},
            "default_costs.on_receipts": 0.2,
            "debts.inline": DEBTS,
        },
    ),
}


def world(which, name=None, **settings):
    scenario, own = WORLDS[which]
    return eventsim.run(scenario, name=name or which, set=own | settings)
