"""What traded treaties recover in the market, against what they were valued at."""

import eventsim
from tests.models.market.test_coupled import PROGRAMME, one_year
from tests.models.market.test_reinsurance_market import TOWER
from tests.validation.witnesses import digest

REINSURANCE = {
    "reinsurers": 1,
    "capital": 10**11,
    "programmes": {"outward": PROGRAMME},
    "market": {"insurers_choose": False},
}
SCENARIO = one_year(REINSURANCE, fires=1.5, storms=1) | {
    "years": 50,
    "calendar": {},
    "solvency": {},
    "towers": TOWER,
    "placement": {"routing": "lead_follow"},
    "record": "summary",
}


def witnesses():
    return {"the first path": digest(SCENARIO, {})}


def test_over_1500_years_every_kind_of_treaty_recovers_what_it_was_valued_at():
    eventsim.run(SCENARIO, name="r", paths=30)
    treaties = eventsim.show("r", "actual_vs_expected").filter(subject="treaty")
    assert len(treaties) == 4
    for ratio, low, high in treaties["ratio", "ratio_low", "ratio_high"].rows():
        assert abs(ratio - 1) < high - low < 0.25
