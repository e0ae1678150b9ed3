"""What a run says of its own mechanics, and of claims against what was priced."""

import logging
from pathlib import Path

import duckdb
import numpy as np
import polars as pl
import pytest

import eventsim
from eventsim.log import sql_files
from tests.helpers import one
from tests.models.market.worlds import PLAIN_LLOYDS, SMALL_LLOYDS, competing, lloyds


def times(run):
    return dict(eventsim.show(run, "activity")["name", "times"].rows())


@pytest.mark.slow
def test_run_and_report_warn_of_a_dead_mechanic_and_of_a_kind_that_writes_nothing(cli):
    logging.getLogger("eventsim.cautions").setLevel(logging.NOTSET)
    settings = SMALL_LLOYDS | {"entry.avt_threshold": 9, "insurers.excess.layers": [9]}
    warnings = cli("run", PLAIN_LLOYDS, *(f"--set={key}={value}" for key, value in settings.items())).err
    eventsim.report("market-lloyds", output="report.html")
    for text, failure_loss in ((warnings, "failure_loss"), (Path("report.html").read_text(), "failure loss")):
        dead = text.split("never acted: ")[1].split(".")[0].split(", ")
        assert {"entry", failure_loss} <= set(dead) and "towers" not in dead
        assert text.count("wrote next to nothing") == 1 and "excess" in text.split(" wrote next to nothing")[0][-20:]
        assert "scales the size of losses" in text


@pytest.mark.slow
def test_activity_lists_only_what_is_on_and_what_the_log_can_show():
    lloyds("all")
    lloyds("less", "central_fund", "entry")
    lloyds("summary", record="summary")
    assert times("all").keys() - times("less").keys() == {"central_fund", "entry"}
    assert times("summary").items() < times("all").items() and "towers" not in times("summary")
    assert times("all")["following"] == one("SELECT count(*) FROM policy_bound WHERE run = 'all' AND NOT leads")


@pytest.mark.slow
def test_a_limit_counts_when_it_binds_and_not_otherwise():
    kinds = ("composite", "aggressive", "excess")
    competing(
        "loose", years=1, **{f"insurers.{kind}.capital": 10**10 for kind in kinds}, exposure__gross_line_share=1e3
    )
    competing("tight", years=1, exposure__gross_line_cap=500_000, insurers__composite__solvency_capital_fraction=0.001)
    limits = ("net_line", "cat_aggregate", "capital_requirement")
    assert [times("loose")[each] for each in limits] == [0, 0, 0]
    assert times("tight")["gross_line"] > 0 < times("tight")["cat_aggregate"] and times("tight")["net_line"] == 0


def test_a_market_of_whole_risks_has_both_views(market):
    assert times("m")["cat_aggregate"] + times("m")["net_line"] > 0
    found = eventsim.show("m", "actual_vs_expected")
    assert found["subject"].to_list() == ["layer", "line"]
    assert found["actual"].to_list() == [one("SELECT sum(claims) FROM year_stats WHERE run = 'm'")] * 2


def test_expected_claims_are_those_of_the_days_of_cover_that_have_run():
    lloyds("late", years=1, calendar__weights=[0, 0, 0, 1])
    first, second = eventsim.sql("SELECT sum(expected_loss) FROM policy_bound GROUP BY day ORDER BY day").to_series()
    for subject in ("line", "layer"):
        expected = eventsim.show("late", "actual_vs_expected").filter(subject=subject)["expected"].sum()
        assert float(expected) == pytest.approx(float(first + second / 4))


@pytest.mark.slow
def test_a_peril_that_nobody_priced_for_shows_in_its_line_alone():
    lloyds("priced", years=3, paths=3, insureds__energy__count=40, insurers__composite__capital=90_000_000)
    loss = {"type": "InsuredLoss", "peril": "breakdown", "ground_up_loss": 3_000_000, "day": 300}
    assets = eventsim.sql("SELECT DISTINCT asset_id FROM asset_registered WHERE line = 'energy' AND value > 3e6")
    inject = [loss | {"asset_id": each, "year": year} for each in assets["asset_id"] for year in (1, 2, 3, 4)]
    eventsim.fork("priced", at_year=1, name="hit", inject=inject)
    energy, property_ = eventsim.show("hit", "actual_vs_expected").filter(subject="line").iter_rows(named=True)
    assert energy["ratio_low"] > 1.5 and property_["ratio_low"] < 1


@pytest.mark.parametrize(("claims_a_year", "spread"), [(0.1, 0.5), (1, 1.0), (50, 1.0)])
def test_the_interval_covers_a_true_ratio_of_one(claims_a_year, spread):
    rng, (runs, years) = np.random.default_rng(0), np.indices((400, 22))
    counts = rng.poisson(claims_a_year, runs.size)
    layer_claims = pl.DataFrame(
        {"run": runs.ravel(), "path": 0, "year": years.ravel(), "line": "all", "layer": 1, "claim_count": counts}
    ).with_columns(expected=claims_a_year, actual=rng.gamma(counts / spread**2, spread**2))
    (view,) = [file for file in sql_files.projections(["market"], {}) if file.name == "actual_vs_expected"]
    with duckdb.connect() as connection:
        connection.register("layer_claims", layer_claims)
        connection.execute("CREATE VIEW layer_stats AS SELECT *, 2 AS sum_insured, 1 AS policies FROM layer_claims")
        connection.execute(
            "CREATE VIEW outward_treaties AS "
            "SELECT *, 'one' AS programme, 'xl' AS treaty, claim_count AS occurrences FROM layer_claims"
        )
        connection.execute(
            "CREATE VIEW outward_terms AS SELECT *, 1 AS share, 2 AS layer_limit, 2 AS annual_cover FROM outward_treaties"
        )
        connection.execute("CREATE VIEW peril_claims AS SELECT *, 'fire' AS peril FROM layer_claims")
        covered = connection.execute(
            f"SELECT avg((ratio_low <= 1 AND coalesce(1 <= ratio_high, true))::INT) FROM ({view.text}) GROUP BY subject"
        ).fetchall()
    assert len(covered) == 4 and all(0.92 <= share < 1 for (share,) in covered)


@pytest.mark.slow
def test_a_mechanic_that_runs_to_no_effect_is_not_counted():
    unmoved = {f"insurers.{kind}.ewma_credibility": 0 for kind in ("composite", "aggressive", "excess")}
    competing("idle", years=2, calendar__weights=[0, 1, 1, 1], **unmoved)
    competing("busy", years=2)
    for name in ("january_rates", "line_estimates"):
        assert times("idle")[name] == 0 < times("busy")[name]
