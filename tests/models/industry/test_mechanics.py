"""Each mechanic, on a case that can be worked by hand."""

import math

import numpy as np
import polars as pl
import pytest
from scipy import optimize

import eventsim
from tests.models.company.companies import fork
from tests.models.industry.worlds import BUSY, STORM, events, storm, years

approx = pytest.approx
LONG_TAIL = {"lines.fire.payment_pattern": [0.5, 0.3, 0.2], "pricing.ewma_credibility": 0, "years": 3}
INFLATION = fork(1, inject=[{"type": "MarketsShocked", "inflation": 0.1}])
STORMY = {"perils.storm": STORM, "insurers.alike.capital": 10_000_000, "capital.return_period": 400}
LAYER = {"attaches_at": 144, "exhausts_at": 400, "capital": 4_000_000, "highest_multiple": 3}


@pytest.mark.parametrize(
    ("capital", "rate", "exposure"),
    [
        (1_000_000, 0.125, 50e6),  # half of the capacity is needed, and that is offered at the asking rate
        (3_000_000, 0.125 * (0.8 + 0.4 / 6), 50e6),
        (250_000, 0.3, 25e6),  # all is used, and the rate rises until half of the demand has gone
    ],
)
def test_the_rate_clears_capacity_against_demand(capital, rate, exposure):
    made = events({"insurers.alike.capital": capital})
    assert made["OfferMade"]["capacity"].to_list() == approx([capital / 0.04] * 4)
    assert made["SegmentCleared"]["rate"].item() == approx(rate)
    assert made["BookWritten"]["exposure"].to_list() == approx([exposure / 4] * 4)
    assert made["IndustryYearClosed"]["capital"].item() == approx(4 * capital + exposure * (0.8 * rate - 0.1))


def test_the_cheaper_insurer_writes_more_at_the_one_rate():
    dear = {"count": 4, "capital": 1_000_000, "expense_ratio": 0.2, "profit_loading": 0.1}
    made = events({"insurers.dear": dear})
    rate = (0.5 + 2 * 2) / (2.5 / 0.125 + 2.5 / 0.1375)
    assert made["SegmentCleared"]["rate"].item() == approx(rate)
    assert made["CohortYearClosed"]["premium"].to_list() == approx(
        [1e8 * rate * (2.5 * rate / asked - 2) for asked in (0.125, 0.1375)]
    )


def test_a_busy_industrys_rates_are_those_that_a_plain_solver_finds():
    made, checked = events(BUSY | {"lines.energy.one_price": False}, source="industry-cycle"), 0
    offers = made["OfferMade"].partition_by("path", "day", "line", "territory", as_dict=True)
    document = eventsim.scenarios("industry-cycle")
    flexibility = document["pricing"]["flexibility"]
    for row in made["SegmentCleared"].to_dicts():
        if (own := offers.get((row["path"], row["day"], row["line"], row["territory"]))) is not None:

            def excess(rate, own=own, row=row):
                shares = np.interp(rate / own["asking_rate"].to_numpy(), [1 - flexibility, 1 + flexibility], [0, 1])
                demanded = min(1 - 0.3 * (rate / (row["standard_cost"] / 0.6) - 1), 1)
                return shares @ own["capacity"].to_numpy() - row["wanted"] * demanded

            assert row["rate"] == approx(optimize.brentq(excess, 0, 10), rel=2e-4)
            checked += 1
    assert checked > 100


def test_capacity_is_what_the_root_sum_of_squares_of_the_charges_allows():
    held = {"assets": {"cash": 0.5, "equities": 0.5}, "insurers.alike.least_solvency_ratio": 2}
    made = events(STORMY | held)
    assert made["PerilModelled"]["pml"].item() == approx(0.2, rel=1e-3)
    room = math.sqrt(5e6**2 - (0.39 * 5e6) ** 2)
    assert made["OfferMade"]["capacity"][0] == approx(room / math.hypot(0.04, 0.2), rel=1e-3)
    assert made["OfferMade"]["technical_rate"][0] == approx((0.1 + 0.01 * 0.19) / 0.8)


def test_a_model_that_understates_a_region_leads_an_insurer_into_it():
    south = {
        "lines.fire.exposure.south": 50_000_000,
        "perils.quake": STORM | {"territory": "south"},
        "capital.premium_risk": 0,
    }
    model = {
        "risk_models.blind.perils.quake": 0.5,
        "insurers.alike.risk_models": ["blind"],
        "insurers.alike.capital": 1e7,
    }
    apart, together = (events(STORMY | south | model | {"lines.fire.one_price": each}) for each in (False, True))
    north, south = apart["OfferMade"].filter(insurer_id=1)["capacity"]
    assert south == approx(2 * north)
    assert apart["SegmentCleared"]["rate"][1] < apart["SegmentCleared"]["rate"][0]
    assert together["SegmentCleared"]["rate"].n_unique() == 1
    # The south is offered two thirds of the 100m that is wanted, and takes its 50m.
    assert together["SegmentYearClosed"]["exposure"].to_list() == approx([100e6 / 3, 50e6])


@pytest.mark.parametrize(
    ("reserving", "first_reserve"),
    [
        (None, 2.75e6),
        ({"method": "chain_ladder"}, 2.75e6),
        ({"method": "bornhuetter_ferguson"}, 2.5e6),
        ({"method": "benktander"}, 0.5 * (2.75e6 + 2.5e6)),
        ({"method": "chain_ladder", "smoothing": 0.4}, 5.5e6 - 0.4 * 0.5e6 - 2.75e6),
    ],
)
def test_claims_of_5m_under_a_tenth_of_inflation_are_reserved_by_each_method_and_cost_5_5m_in_the_end(
    reserving, first_reserve
):
    made = events(LONG_TAIL | ({"reserving": reserving} if reserving else {}), INFLATION)
    origin = (
        made["ClaimsDeveloped"]
        .filter(origin_year=1)
        .group_by("year")
        .agg(pl.sum("paid", "reserve", "true_reserve", "loss"))
        .sort("year")
    )
    assert origin["paid"].to_list() == approx([2.75e6, 1.65e6, 1.1e6])
    assert origin["true_reserve"].to_list() == approx([2.75e6, 1.1e6, 0])
    assert origin["reserve"][0] == approx(first_reserve) and origin["loss"].sum() == approx(5.5e6)
    assert made["IndustryYearClosed"]["reserve_release"][1] == approx(-origin["loss"][1], abs=0.05)


@pytest.mark.parametrize("lag", [0, 2])
def test_prices_follow_the_claims_that_were_booked_after_the_lag(lag):
    made = events({"years": 5, "pricing.ewma_credibility": 0.5, "pricing.experience_lag_years": lag}, INFLATION)
    levels = ([1] * (1 + lag) + [1.05, 1.075, 1.0875, 1.09375])[:5]
    assert made["OfferMade"].filter(insurer_id=1)["planned_rate"].to_list() == approx([0.1 * each for each in levels])


def test_reserves_that_are_too_low_hold_prices_down():
    settings = LONG_TAIL | {"pricing.ewma_credibility": 1, "years": 2}
    right, wrong = (
        events(settings | each, INFLATION)["OfferMade"] for each in ({}, {"reserving.method": "bornhuetter_ferguson"})
    )
    assert (right["planned_rate"][-1], wrong["planned_rate"][-1]) == approx((0.11, 0.105))


def test_old_claims_do_not_swamp_the_prices_of_a_year_in_which_little_is_written():
    settings = LONG_TAIL | {"years": 7, "pricing.ewma_credibility": 0.5, "reserving.method": "chain_ladder"}
    squeeze = fork(
        6, {"capital.premium_risk": 20, "capital.reserve_risk": 0}, [{"type": "MarketsShocked", "inflation": 0.1}]
    )
    made = events(settings, squeeze)
    closed = made["IndustryYearClosed"].row(5, named=True)
    standard = 5e6 * closed["cover_share"]
    surprise = closed["attritional_claims"] - closed["reserve_release"] - standard
    assert closed["cover_share"] < 0.05 and surprise > standard
    assert made["ExperienceRevised"].filter(year=7)["level"][0] == approx(1 + 0.5 * surprise / ((15e6 + standard) / 4))


def test_reserves_use_up_capacity_and_earn_returns():
    made = events(LONG_TAIL | {"economy.interest.rate": 0.1, "years": 2})
    assert made["IndustryYearClosed"]["investment_income"].to_list() == approx([4e5, 0.1 * (4.4e6 + 2.5e6)])
    assert made["OfferMade"]["capacity"][-1] == approx((1.1e6 - 0.25 * 2.5e6 / 4) / 0.04)


def test_a_crash_strikes_every_insurer_at_once():
    crash = fork(1, inject=[{"type": "MarketsShocked", "equities": -0.4}])
    assert (
        events({"assets": {"cash": 0.5, "equities": 0.5}}, crash)["ReturnsEarned"]["amount"].to_list() == [-200_000] * 4
    )


def test_the_price_of_cover_answers_to_its_suppliers_capital():
    made = events(
        STORMY | {"years": 3, "reinsurance": LAYER | {"replenishment": 0.5, "free_reinstatements": 3}},
        fork(1, inject=[storm(0.16)]),
    )
    # The layer runs from 0.12 to 0.2, so 4m is wanted, and half of it is placed.
    first, second, third = made["SupplierYearClosed"].to_dicts()
    assert (first["multiple"], first["share"], first["limits"]) == approx((2, 0.5, 2e6), rel=2e-3)
    assert first["premium"] == approx(2 * 0.5 * 50e6 * 0.01 * 0.01 * (1 / 0.12 - 1 / 0.2), rel=2e-3)
    assert first["recoveries"] == approx(0.5 * 50e6 * 0.04, rel=2e-3)
    assert first["capital"] == approx(4e6 - 0.5 * (first["recoveries"] - first["premium"]))
    assert second["multiple"] == approx(1 + 2 * 4e6 / (4e6 + first["capital"]), rel=1e-3)
    assert 2 < third["multiple"] < second["multiple"]
    assert made["ExposureMeasured"]["net_pml"][0] == approx(12.5e6 * 0.16, rel=2e-3)


@pytest.mark.parametrize(("reinstatements", "limits"), [(0, 1), (1, 2), (5, 3)])
def test_a_layer_pays_its_limit_once_more_for_each_reinstatement(reinstatements, limits):
    storms = fork(1, inject=[storm(0.25, day=day) for day in (10, 20, 30)])
    cover = LAYER | {"capital": 1e12, "free_reinstatements": reinstatements}
    year = events(STORMY | {"reinsurance": cover}, storms)["SupplierYearClosed"].row(0, named=True)
    assert year["recoveries"] == approx(limits * year["limits"]) and year["unpaid"] == 0


def test_suppliers_pay_no_more_than_their_capital_and_share_it_out():
    cover = LAYER | {"capital": 400_000, "leverage": 10, "replenishment": 0}
    made = events(STORMY | {"reinsurance": cover}, fork(1, inject=[storm(0.25)]))
    year = made["SupplierYearClosed"].row(0, named=True)
    assert year["capital"] == 0 and year["recoveries"] + year["unpaid"] == approx(year["limits"])
    assert made["LayerRecovered"]["amount"].to_list() == approx([(400_000 + year["premium"]) / 4] * 4, abs=0.02)


def test_a_bond_on_the_industrys_loss_pays_all_alike_whatever_their_own_luck():
    patchy = STORMY | {"perils.storm.footprint": {"share": 0.1}, "lines.fire.risks": 100}
    own, index = (
        events(patchy | {"catastrophe_bonds": LAYER | {"trigger": each}}, fork(1, inject=[storm(0.16, centre=0.3)]))
        for each in ("own_loss", "industry_loss")
    )
    assert index["CatastropheClaimed"]["amount"].n_unique() == 4
    assert index["LayerRecovered"]["amount"].to_list() == approx([250_000] * 4, rel=2e-3)
    assert own["LayerRecovered"]["amount"].n_unique() == len(own["LayerRecovered"]) > 1


def test_views_lag_a_trend_and_a_fork_leaves_earlier_years_alone():
    settings = STORMY | {"years": 5, "perils.storm.trend": 1 / 2, "insurers.alike.view_lag_years": 2}
    made = events(settings, fork(4, {"perils.storm.trend": 0}))
    assert made["SeasonDrawn"]["frequency"].to_list() == approx([0.01, 0.015, 0.0225, 0.0225, 0.0225])
    assert made["PerilModelled"]["frequency"].to_list() == approx([0.01, 0.01, 0.01, 0.015, 0.0225])


def test_clustered_years_keep_the_mean_and_last_as_long_as_asked():
    spells = {"active_share": 0.25, "active_factor": 2.5, "years": 5}
    made = events(
        STORMY | {"paths": 1000, "years": 6, "perils.storm.frequency.mean": 1, "perils.storm.clustering": spells}
    )
    active = made["SeasonDrawn"]["is_active"].to_numpy().reshape(1000, 6)
    counts = made["IndustryYearClosed"]["catastrophes"].to_numpy().reshape(1000, 6)
    assert active.mean() == approx(0.25, abs=0.035)
    assert np.corrcoef(active[:, :-1].ravel(), active[:, 1:].ravel())[0, 1] == approx(0.8, abs=0.04)
    assert (counts[active].mean(), counts[~active].mean()) == approx((2.5, 0.5), rel=0.07)


def test_a_books_own_luck_has_the_variance_of_its_risks_and_the_lines_is_shared():
    poisson = {
        "perils.fire.frequency": {"distribution": "poisson", "mean": 1},
        "lines.fire.risks": 25,
        "lines.fire.volatility": 0.1,
    }
    claims = events(poisson | {"paths": 4000})["ClaimsIncurred"]
    ratios = (claims["amount"] / claims["planned"]).to_numpy().reshape(-1, 4)
    assert ratios.mean() == approx(1, abs=0.008) and ratios.var() == approx(1.04 * 1.01 - 1, rel=0.05)
    assert np.cov(ratios.T)[np.triu_indices(4, 1)].mean() == approx(0.01, rel=0.15)


def test_owners_pay_out_and_put_in_part_of_the_gap():
    # Each needs 500,000, and has 1,000,000 after a year that breaks even.
    assert years({"dividends": {"above_solvency_ratio": 1.2, "speed": 0.5}})["dividends"] == approx([4 * 200_000])
    assert years({"recapitalisation": {"below_solvency_ratio": 3, "speed": 0.2}})["capital_raised"] == approx(
        [4 * 100_000]
    )


def test_one_that_withdraws_runs_off_its_claims_and_returns_the_rest():
    made = years(LONG_TAIL | {"years": 5, "withdrawal": {"poor_years": 2, "least_return": 0.5}})
    assert made["withdrawals"] == [0, 4, 0, 0, 0] and made["insurers"] == [4, 4, 0, 0, 0]
    assert made["premium"][2:] == [0, 0, 0] and made["reserves"][2:] == approx([1e6, 0, 0], abs=0.1)
    assert made["dividends"] == approx([0, 0, 0, made["capital"][2], 0], abs=0.1) and made["capital"][3] == 0


def test_a_failure_leaves_a_shortfall_and_the_regulator_then_asks_for_more():
    frail = {"count": 1, "capital": 100_000, "expense_ratio": 0.2, "least_solvency_ratio": 0.1}
    settings = STORMY | {"years": 3, "insurers.frail": frail, "regulator": {"reaction": 2, "memory": 0.5}}
    made = events(settings, fork(1, inject=[storm(0.2)]))
    closed, (failed,) = made["IndustryYearClosed"], made["InsurerFailed"].to_dicts()
    assert failed["insurer_id"] == 5 and closed["shortfall"].to_list() == [-failed["capital"], 0, 0]
    assert closed["uplift"].to_list() == approx([1, 1.4, 1.2])
    capital, offered = (made[name].filter(insurer_id=1) for name in ("InsurerAccounted", "OfferMade"))
    assert offered["capacity"][1] / capital["capital"][0] == approx(offered["capacity"][0] / 1e7 / 1.4, rel=1e-4)


@pytest.mark.parametrize(("minimum", "failures"), [(1.9, 0), (2.1, 4)])
def test_the_regulator_closes_those_below_its_minimum(minimum, failures):
    made = years({"regulator.minimum_solvency_ratio": minimum})
    assert made["failures"] == [failures] and made["shortfall"] == [0]


def test_entrants_come_to_a_hard_market_while_there_is_room_and_soften_it():
    entry = {"years": 4, "entry": {"avt_threshold": 1.1, "avt_range": 0, "applicants": 3, "most_insurers": 8}}
    hard = years(entry | {"insurers.alike.capital": 100_000, "dividends.share_of_profit": 1})
    assert (hard["entrants"], hard["turned_away"]) == ([0, 3, 1, 0], [0, 0, 2, 3])
    assert hard["real_rate"][0] > hard["real_rate"][1] > hard["real_rate"][2] == approx(hard["real_rate"][3])
    assert years(entry)["entrants"] == [0] * 4


@pytest.mark.parametrize(("selection", "share_of_lean"), [(0, 0.5), (200, 1)])
def test_entrants_copy_those_that_did_well_with_some_change(selection, share_of_lean):
    lean = {"count": 4, "capital": 1_000_000, "expense_ratio": 0, "profit_loading": 0.25}
    entry = {"avt_threshold": 0, "avt_range": 0, "applicants": 4, "selection": selection, "variation": 0.05}
    entrants = events({"paths": 250, "years": 2, "insurers.lean": lean, "entry": entry})["InsurerLicensed"].filter(
        year=2
    )
    assert len(entrants) == 1000 and (entrants["kind"] == "lean").mean() == approx(share_of_lean, abs=0.05)
    assert ((entrants["copied_id"] > 4) == (entrants["kind"] == "lean")).all()
    changes = entrants["profit_loading"] - 0.25 * (entrants["kind"] == "lean").cast(float)
    assert changes.std() == approx(0.05, rel=0.08) and abs(changes.mean()) < 0.005


def test_an_industry_that_is_wiped_out_is_founded_again_in_the_same_seats():
    entry = {"avt_threshold": 5, "applicants": 2, "most_insurers": 4}
    made = events(STORMY | {"years": 3, "entry": entry}, fork(1, inject=[storm(1.0)]))
    # Its first year was soft, and its failures are dissolved only in the second.
    assert made["IndustryYearClosed"]["insurers"].to_list() == [4, 0, 2]
    assert made["InsurerLicensed"].filter(year=3)["insurer_id"].to_list() == [5, 6]


def test_a_line_that_a_kind_does_not_write_is_left_to_the_others():
    marine = {"lines.marine.exposure.sea": 10_000_000, "insurers.alike.lines": ["fire"]}
    other = {"insurers.other": {"count": 1, "capital": 1_000_000, "expense_ratio": 0.2}}
    books = events(marine | other)["BookWritten"]
    assert books.filter(line="marine")["insurer_id"].to_list() == [5]
    assert books.filter(pl.col("line") == "fire")["insurer_id"].to_list() == [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    "frequency",
    [{"distribution": "poisson", "mean": 3}, {"distribution": "negative_binomial", "mean": 3, "variance": 9}],
)
def test_cover_at_cost_pays_back_its_premium_though_its_limit_is_often_used_up(frequency):
    often = STORM | {"frequency": frequency, "damage": {"distribution": "pareto", "minimum": 0.002, "shape": 2.5}}
    cover = {"attaches_at": 1, "exhausts_at": 2, "capital": 1e12, "highest_multiple": 1}
    years = events(STORMY | {"paths": 6000, "perils.storm": often, "reinsurance": cover})["SupplierYearClosed"]
    assert years["recoveries"].sum() / years["premium"].sum() == approx(1, abs=0.1)


def test_a_failed_insurers_later_surplus_repays_its_shortfall_before_its_owners():
    settings = STORMY | LONG_TAIL | {"insurers.alike.capital": 3e6, "economy.interest.rate": 0.1}
    made = years(settings, fork(1, inject=[storm(0.5)]))
    assert made["failures"] == [4, 0, 0] and made["dividends"] == [0, 0, 0]
    assert made["shortfall"][1:] == approx([-0.1 * each for each in made["reserves"][:2]], abs=0.05)


def test_dividends_leave_an_insurer_that_writes_nothing_a_part_of_its_capital():
    made = years({"years": 2, "insurers.alike.profit_loading": 5, "dividends.above_solvency_ratio": 1.5})
    assert made["premium"] == [0, 0] and made["capital"] == [800_000, 800_000]


def test_a_market_with_steep_supply_and_a_far_off_usual_rate_still_clears():
    extreme = {"lines.fire.elasticity": 0.01, "lines.fire.usual_loss_ratio": 0.01, "pricing.flexibility": 0.01}
    assert years(extreme)["premium"] == approx([50e6 * 0.125])
