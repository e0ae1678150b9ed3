"""Shopping, solvency and position, each against an answer worked out apart."""

import json
from collections import Counter, defaultdict
from pathlib import Path

import numpy as np
import pytest

import eventsim
from eventsim.kernel.immutable import blank, replace
from eventsim.models.market.hazard import Hazard
from eventsim.models.market.mechanics.lead_follow.events import SlipOpened
from eventsim.models.market.mechanics.shopping.shortlists import Shortlisting
from eventsim.models.market.mechanics.shopping.tables import Shopping
from eventsim.models.market.mechanics.solvency.requirement import Addition
from eventsim.stored.workspace import Workspace
from tests.helpers import assert_sound, failed_checks, one
from tests.models.market.worlds import SMALL_COUPLED, STORMY, competing, lloyds

STORMS = {key.replace(".", "__"): value for key, value in STORMY.items()}


def scenario_of(run):
    return Workspace(Path("runs.duckdb")).stored(run).study().scenario


def shortlists(rules, scores, incumbent_id=None, slips=4000):
    shortlisting = Shortlisting(rules)
    risks = (replace(blank(SlipOpened), asset_id=asset_id, layer=1) for asset_id in range(1, slips + 1))
    return [shortlisting.ranked(7, risk, scores, list(scores), incumbent_id) for risk in risks]


def test_an_insurer_is_asked_first_in_proportion_to_its_score():
    first = Counter(order[0] for order in shortlists(Shopping(), {1: 0.9, 2: 0.6, 3: 0.5}))
    assert [first[each] / 4000 for each in (1, 2, 3)] == pytest.approx([0.45, 0.30, 0.25], abs=0.03)


def test_without_chance_the_order_is_the_incumbent_and_then_by_score():
    assert set(shortlists(Shopping(chance=0), {1: 0.5, 2: 0.9, 3: 0.4, 4: 0.6}, incumbent_id=3)) == {(3, 2, 4, 1)}


def test_an_insurer_below_the_threshold_is_asked_last_unless_it_is_introduced():
    places = Counter(order.index(3) for order in shortlists(Shopping(introductions=0.2), {1: 0.9, 2: 0.4, 3: 0.29}))
    assert set(places) == {0, 2} and places[0] / 4000 == pytest.approx(0.2, abs=0.025)


@pytest.mark.long
@pytest.mark.slow
def test_the_coupled_market_with_competition_is_sound_and_every_agent_has_a_state(rivals):
    assert_sound("r")
    assert eventsim.state("r", "broker:1", path=0, day=0)["draw"].item() == one(
        "SELECT arg_min(draw, (path, day)) FROM shortlists_drawn"
    )
    for agent in ("broker:1", "insurer:1", "actuary:1", "monitor", "rate_index"):
        assert len(eventsim.state("r", agent, path=0))


@pytest.mark.slow
def test_a_summary_shows_the_same_activity_and_claims(rivals):
    scenario = eventsim.sql("SELECT scenario FROM runs").item()
    eventsim.run(json.loads(scenario), name="s", set={"record": "summary"})
    for view in ("activity", "actual_vs_expected", "layer_stats", "layer_claims", "solvency", "insurer_years"):
        assert len(summary := eventsim.show("s", view).drop("run")) and summary.equals(
            eventsim.show("r", view).drop("run")
        )


def test_the_incumbent_is_asked_first_and_loses_standing_if_it_will_not_renew():
    competing("on", brokers__failure_loss=0.5, brokers__decline_loss=0, **STORMS)
    assert one(
        "SELECT bool_and(first_asked = incumbent_id) FROM renewal_opened JOIN (SELECT submission_id, arg_min(insurer_id, seq) "
        "AS first_asked FROM slip_shown GROUP BY 1) USING (submission_id) "
        "JOIN insurers ON insurer = incumbent_id WHERE day < 360 * least(insolvency_year - 1, withdrawal_year, 99)"
    )
    kept = eventsim.sql(
        """
        WITH shown AS (
            SELECT *, lead(relationship) OVER later AS next_score, lead(day) OVER later AS next_day FROM slip_shown
            WINDOW later AS (PARTITION BY broker_id, line, insurer_id ORDER BY seq)
        )
        SELECT next_score / relationship FROM shown JOIN renewal_refused AS refused USING (submission_id)
        WHERE insurer_id = incumbent_id AND next_day // 360 = refused.day // 360
        """
    ).to_series()
    assert len(kept) and kept.to_list() == pytest.approx([0.5] * len(kept))


@pytest.mark.slow
def test_followers_are_paid_their_own_prices_which_herding_draws_to_the_leads():
    spread = (
        "SELECT avg(spread) FROM (SELECT max(premium / share) / min(premium / share) - 1 AS spread FROM policy_bound "
        "WHERE run = '{}' AND share >= 100 GROUP BY policy_id)"
    )
    for herding in (0, 0.5, 1):
        competing(f"h{herding}", years=1, pricing__herding=herding)
    apart, closer, together = (one(spread.format(f"h{herding}")) for herding in (0, 0.5, 1))
    assert apart > closer > 0.01 and together < 1e-4


def test_no_share_is_paid_more_than_the_buyer_will_pay_or_less_than_the_minimum_rate():
    dear_followers = {
        "insurers__aggressive__profit_margin": 0.2,
        "placement__price_tolerance": 1,
        "pricing__herding": 0,
    }
    competing("on", years=1, towers__max_rates=[0.05, 0.05], pricing__minimum_rate_on_line=0.01, **dear_followers)
    least, most = eventsim.sql(
        "SELECT min(premium / sum_insured), max(premium / sum_insured) FROM policy_bound WHERE share > 50"
    ).row(0)
    assert (least, most) == pytest.approx((0.01, 0.05), rel=1e-4)


def test_a_layers_variance_is_that_of_simulated_claims():
    fire = {"perils__fire__frequency__mean": 0.8, "perils__fire__damage__mean": 0.029, "perils__fire__damage__cv": 2.2}
    competing("on", years=1, perils__windstorm__footprint=False, **fire)
    value, attachment, limit, rng = 10**10, 10**9, 2 * 10**9, np.random.default_rng(0)
    sigma = np.sqrt(np.log(1 + 2.2**2))
    claims = np.clip(rng.lognormal(np.log(0.029) - sigma**2 / 2, sigma, 2_000_000) * value - attachment, 0, limit)
    variance = Hazard(scenario_of("on")).own_variance("property", "europe", value, attachment, limit)
    assert variance == pytest.approx(0.8 * np.mean(claims**2), rel=0.03)


def test_room_fills_the_requirement_and_capital_used_is_its_slope():
    for before, other, added, variance in np.random.default_rng(0).uniform(0.1, 9, (50, 4)):

        def needed(share, before=before, other=other, added=added, variance=variance):
            return np.sqrt((before + share * added) ** 2 + other + share**2 * variance)

        addition, funds = Addition(before**2 + other, before * added, added**2 + variance), 1.3 * needed(0)
        room = addition.room(funds)
        assert needed(room) == pytest.approx(funds) and addition.room(0.99 * needed(0)) == 0
        assert addition.capital_used(room, funds) == pytest.approx((needed(room + 1e-6) - needed(room)) / 1e-6, 1e-4)


@pytest.mark.parametrize("floor", [0.4, 1.0])
@pytest.mark.slow
def test_every_binding_leaves_own_funds_above_the_requirement_worked_out_afresh(floor):
    competing("on", years=2, insurers__composite__capital=14_000_000, solvency__premium_floor=floor)
    scenario = scenario_of("on")
    hazard, books, closest = Hazard(scenario), defaultdict(list), 0
    policies = "SELECT * FROM policy_bound JOIN (SELECT seq, balance FROM capital_ledger) USING (seq) ORDER BY seq"
    for new in eventsim.sql(f"FROM ({policies}) WHERE insurer_id <= 4").iter_rows(named=True):
        book = books[new["insurer_id"]] = [*(p for p in books[new["insurer_id"]] if p["expiry_day"] > new["day"]), new]
        pmls, variance = Counter(), 0
        for p in book:
            pmls[p["territory"]] += float(p["aggregate"]) * hazard.pml_damage[p["territory"]]
            layer = [int(p[name] * 100) for name in ("value", "attachment", "layer_limit")]
            variance += hazard.own_variance(p["line"], p["territory"], *layer) * (p["share"] / 1e6) ** 2
        loss = np.sqrt(sum(each**2 for each in pmls.values()) + 2.5758**2 * variance)
        needed = max(1.35 * loss, floor * sum(float(p["premium"]) for p in book))
        unearned = sum(float(p["premium"] - p["expenses"]) * (p["expiry_day"] - new["day"]) / 360 for p in book)
        closest = max(closest, needed / (float(new["balance"]) - unearned))
    assert 0.999 < closest < 1 + 1e-6


def test_unearned_premium_is_not_paid_to_owners():
    late = {"calendar__weights": [0, 0, 0, 1], "years": 1}
    lloyds("before", **late)
    competing("after", **late)
    left = (
        "SELECT min(closing - initial_capital - (underwriting.premium - earned_premium)) FROM capital "
        "JOIN underwriting USING (run, path, year, insurer) JOIN insurers USING (run, path, insurer) "
        "JOIN capital_flows USING (run, path, year, insurer) WHERE run = '{}' AND year = 1 AND distributions < 0"
    )
    assert one(left.format("before")) < 0 and (one(left.format("after")) or 0) >= 0


@pytest.mark.slow
def test_capital_that_cannot_earn_its_cost_leaves_and_so_does_an_insurer_that_writes_nothing():
    idle = {"insurers__composite__capital": 400_000_000, "insurers__excess__layers": [9], "entry__avt_threshold": 9}
    competing("on", **idle)
    competing("off", "solvency.patience_years", **idle)
    (returned,) = set(eventsim.sql("SELECT run, min(day) // 360 + 1 FROM capital_returned GROUP BY run").rows())
    assert returned == ("on", 3)
    assert eventsim.show("on")["capital"][-1] < eventsim.show("off")["capital"][-1] / 2
    assert eventsim.show("on", "insurers").filter(kind="excess")["withdrawal_year"].to_list() == [3, 3]
    assert failed_checks("on") == []


@pytest.mark.slow
def test_idle_capital_cuts_prices_and_takes_larger_lines():
    competing("rich", insurers__composite__capital=90_000_000)
    competing("poor", insurers__composite__capital=12_000_000)
    reviews = (
        "SELECT avg(position_factor), avg(line_factor) FROM position_reviewed WHERE run = '{}' AND insurer_id <= 4"
    )
    (cheap, large), (dear, small) = (eventsim.sql(reviews.format(run)).row(0) for run in ("rich", "poor"))
    assert cheap < 0.9 and dear > 1 and large > small + 0.1
    assert one("SELECT max(share) FROM line_offered WHERE run = 'rich'") > 3000


@pytest.mark.slow
def test_the_hit_rate_and_januarys_rates_are_those_of_the_log(rivals):
    quarters = eventsim.sql(
        """
        SELECT hit_rate, (
            SELECT avg((accepted.seq IS NOT NULL)::INTEGER) FROM lead_quoted AS quote
            LEFT JOIN quote_accepted AS accepted USING (path, submission_id, insurer_id)
            WHERE path = 0 AND insurer_id = 1 AND quote.day < review.day AND (quote.day >= review.day - 90 OR review.day = 360)
        )
        FROM position_reviewed AS review WHERE path = 0 AND insurer_id = 1 ORDER BY day
        """
    ).rows()
    remembered = 1 / 3
    for hit_rate, won in quarters:
        remembered += 0 if won is None else 0.3 * (won - remembered)
        assert hit_rate == pytest.approx(remembered)
    january = one("SELECT sum(premium) / sum(technical_premium) FROM quote_accepted WHERE path = 0 AND day = 720")
    assert len(quarters) > 4
    assert one("SELECT factor FROM january_rates_published WHERE path = 0 AND day = 810") == pytest.approx(january)


@pytest.mark.slow
def test_estimates_by_line_learn_from_a_line_alone():
    competing("off", pricing__credibility_policies=1e9)
    inject = [
        {
            "type": "InsuredLoss",
            "asset_id": asset_id,
            "peril": "breakdown",
            "ground_up_loss": 3_000_000,
            "year": 2,
            "day": 300,
        }
        for asset_id in eventsim.sql("SELECT asset_id FROM asset_registered WHERE line = 'energy' AND value > 3e6")[
            "asset_id"
        ]
    ]
    eventsim.fork("off", at_year=2, name="on", inject=inject)
    estimates = "SELECT attritional_elf FROM line_estimate_revised WHERE day = 719 AND insurer_id = 1 AND line = '{}' ORDER BY run"
    (calm, hit), (same, still) = (eventsim.sql(estimates.format(line)).to_series() for line in ("energy", "property"))
    assert hit > 1.15 * calm and same == still


@pytest.mark.slow
def test_the_cycles_keys_bound_the_factor_and_a_fork_may_change_them():
    lloyds("off", **STORMS)
    terms = {"window_years": 1, "floor": 0.99, "ceiling": 1.02, "drops_tolerated": 0, "capacity_uplift": 0.01}
    eventsim.fork("off", at_year=3, name="on", set={f"cycle.{key}": value for key, value in terms.items()})
    before, after = (eventsim.show(run)["next_avt_factor"].to_list() for run in ("off", "on"))
    assert before[:2] == after[:2] and before != after and all(0.99 <= each <= 1.02 for each in after[2:])
    assert failed_checks("on") == []


@pytest.mark.slow
def test_proneness_on_frequency_keeps_the_mean_loss_and_the_sizes():
    for scales in ("damage", "frequency"):
        prone = {"insureds__property__proneness_cv": 1.0, "insureds__property__proneness_scales": scales}
        lloyds(scales, years=1, insureds__property__count=60, perils__fire__frequency__mean=30, **prone)
    holdings = [holding for group, holding in scenario_of("frequency").holdings if group == "property"]
    fires = (
        "SELECT count(*), avg(ground_up_loss / value) FROM insured_loss JOIN asset_registered USING (run, asset_id) "
        "WHERE peril = 'fire' AND run = '{}' GROUP BY asset_id ORDER BY asset_id"
    )
    proneness = np.array([holding.proneness for holding in holdings])
    (counts, sizes), (_, scaled_sizes) = (
        eventsim.sql(fires.format(run)).to_numpy().T for run in ("frequency", "damage")
    )
    assert np.abs((counts - 60 * proneness) / np.sqrt(60 * proneness)).max() < 4
    assert np.average(sizes, weights=counts) == pytest.approx(0.029, rel=0.05)
    assert abs(np.corrcoef(sizes, proneness)[0, 1]) < 0.3 and np.corrcoef(scaled_sizes, proneness)[0, 1] > 0.9


def test_a_perils_largest_damage_caps_its_losses_its_price_and_its_pml():
    lloyds("on", years=1, perils__hurricane__largest_damage=0.01, perils__hurricane__frequency__mean=9)
    hazard = Hazard(scenario_of("on"))
    assert one("SELECT max(damage_fraction) FROM loss_event WHERE peril = 'hurricane'") == 0.01
    assert hazard.pml_damage["atlantic"] == 0.01 and failed_checks("on") == []
    assert hazard.expected("catastrophe", "energy", "atlantic") == pytest.approx(9 * 0.005 * (2.5 - 0.5**1.5) / 1.5)


@pytest.mark.slow
def test_a_retention_does_not_take_the_lead_below_the_minimum_rate_or_raise_its_expected_loss():
    settings = {"years": 1, "pricing.minimum_rate_on_line": 0.1, "towers.max_rates": [0.7]}
    # The lead's quote is scaled by the true perils, so it agrees with its followers only if they all see those.
    settings["insurers.composite.risk_models"] = ["atlantic"]
    settings |= {f"risk_models.atlantic.perils.{peril}": 1 for peril in ("hurricane", "earthquake", "windstorm")}
    eventsim.run("market-coupled", name="on", set=SMALL_COUPLED | settings)
    assert one("SELECT count(*) FROM retention_chosen WHERE retention > 0") > 0
    assert one("SELECT min(premium / sum_insured) FROM policy_bound WHERE share > 50") == pytest.approx(0.1, rel=1e-4)
    views = (
        "SELECT max(expected_loss / share) / min(expected_loss / share) AS apart FROM policy_bound "
        "WHERE day < 360 AND share > 50 AND insurer_id <= 4 GROUP BY policy_id"
    )
    assert one(f"SELECT max(apart) FROM ({views})") < 1.001 and failed_checks("on") == []
