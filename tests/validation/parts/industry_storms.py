"""After a great storm: do catastrophe bonds shorten the hard market, and does the market concentrate?"""

import polars as pl

import eventsim
from tests.models.industry import studies
from tests.models.industry.studies import STORM_YEAR, bundled, by_group, hurricane, said
from tests.models.industry.studies import witnesses as witnesses

SHORT = {"years": STORM_YEAR + 8 - 5}
ONE_IN_250, ONE_IN_2500 = 0.043, 0.101


def responses(calm, damage):
    """By years after the storm: the paired changes."""
    storm = eventsim.fork(calm, at_year=STORM_YEAR, inject=[hurricane(damage)])
    both = storm.view("industry_years").join(calm.view("industry_years"), on=["path", "year"], suffix="_calm")
    changes = {
        "rate": (pl.col("real_rate") / pl.col("real_rate_calm")).log().mean(),
        **{name: (pl.col(name) - pl.col(f"{name}_calm")).mean() for name in ("concentration", "insurers", "failures")},
        "calm concentration": pl.mean("concentration_calm"),
    }
    return {
        name: [by_group(both, each, pl.col("year") == STORM_YEAR + after) for after in range(9)]
        for name, each in changes.items()
    }


def hard_market(document, paths, damage=ONE_IN_250):
    """Its length is the sum of three years' rises over that of the first."""
    rises = responses(studies.run(document, paths), damage)["rate"][1:]
    later = {f"rise in year {after}": rises[after - 1] for after in (2, 3, 5, 8)}
    return {"first rise": rises[0], **later, "length": sum(rises[:3]) / rises[0]}


def test_bonds_make_a_hard_market_lower_and_shorter():
    arms = {
        "bonds": bundled(SHORT),
        "no bonds": bundled(SHORT, without=["catastrophe_bonds"]),
        "slow bonds": bundled(SHORT | {"catastrophe_bonds.replenishment": 0.25}),
    }
    found, gaps = {arm: hard_market(each, studies.PATHS) for arm, each in arms.items()}, {}
    for name, figure in found["bonds"].items():
        for arm in arms:
            said(f"{name}, {arm}", found[arm][name], ".4f")
        gaps[name] = [
            said(f"{name}, less {null}", figure - found[null][name], "+.4f") for null in ("no bonds", "slow bonds")
        ]
    assert gaps["first rise"][0][1] < 0 and gaps["length"][0][1] < 0


def test_a_great_storm_concentrates_the_market_at_first():
    calm = studies.run(bundled(SHORT))
    for damage in (ONE_IN_250, ONE_IN_2500):
        found = responses(calm, damage)
        said(f"{damage}, failures", found["failures"][0], "+.2f")
        said(f"{damage}, calm concentration", found["calm concentration"][1], ".4f")
        for after in (1, 3, 8):
            ends = said(f"{damage}, concentration after {after}", found["concentration"][after], "+.4f")
            said(f"{damage}, insurers after {after}", found["insurers"][after], "+.2f")
            assert after > 1 or ends[0] > 0


def test_the_inputs_that_the_bonds_effect_is_most_sensitive_to():
    def gap(settings, paths):
        rest = {key: each for key, each in settings.items() if not key.startswith("catastrophe_bonds")}
        some, none = (
            hard_market(each, paths)
            for each in (bundled(SHORT | settings), bundled(SHORT | rest, ["catastrophe_bonds"]))
        )
        return {name: some[name] - none[name] for name in ("first rise", "length")}

    ranges = {
        "catastrophe_bonds.capital": (100e6, 1500e6),
        "catastrophe_bonds.replenishment": (0.1, 1.0),
        "pricing.flexibility": (0.15, 0.45),
        "recapitalisation.speed": (0.1, 1.0),
    }
    leading = studies.most_sensitive("Bonds less none", gap, ranges)["first rise"]
    assert leading["effect_low"] * leading["effect_high"] > 0


def test_the_inputs_that_concentration_is_most_sensitive_to():
    def rise(settings, paths):
        settings = dict(settings)
        damage = settings.pop("damage")
        found = responses(studies.run(bundled(SHORT | settings), paths), damage)["concentration"]
        return {"after 1": found[1], "after 8": found[8]}

    ranges = {
        "damage": (0.03, 0.08),
        "dividends.above_solvency_ratio": (1.3, 1.8),
        "lines.*.risks": (100.0, 1000.0),
        "entry.avt_threshold": (1.0, 1.2),
    }
    assert studies.most_sensitive("Concentration", rise, ranges)["after 1"]["effect_low"] > 0
