"""Sampled sweeps: their points, the effects of their inputs, and their distance from targets."""

from pathlib import Path

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

import eventsim
from eventsim.experiments import designs, effects, findings
from eventsim.experiments.findings import Findings
from eventsim.experiments.outcomes import Outcomes
from eventsim.experiments.targets import Calibration, Target
from eventsim.stored.workspace import Workspace
from eventsim.verbs import report
from tests.helpers import tamper
from tests.models.industry.worlds import PLAIN

approx = pytest.approx


def inputs_of(count, keys="abc"):
    points = designs.sample(dict.fromkeys(keys, (0, 1)), count, lambda point: None)
    return {key: np.array([each[key] for each in points]) for key in keys}


def outcomes(inputs, **by_group):
    by_group = {name: each.reshape(len(each), -1) for name, each in by_group.items()}
    figures = {name: each.mean(axis=1) for name, each in by_group.items()}
    return Outcomes([f"r{at}" for at in range(len(inputs["a"]))], inputs, [], figures, by_group)


def test_a_sample_has_one_point_in_each_slice_of_every_range_and_keeps_counts_whole():
    points = designs.sample(
        {"rate": "0..1", "count": (2, 5), "money": "1e6..3e6"},
        20,
        lambda point: 0 if point.get("count", 0) % 1 else None,
    )
    assert sorted(int(each["rate"] * 20) for each in points) == list(range(20))
    assert sorted(each["count"] for each in points) == [2] * 5 + [3] * 5 + [4] * 5 + [5] * 5
    assert sorted(each["money"] for each in points) == list(range(1_050_000, 3_000_000, 100_000))


def test_effects_are_those_of_a_known_function_and_a_curve_counts_in_the_rank():
    given = inputs_of(40)
    rows = effects.effects(
        outcomes(given, y=given["a"] - 12 * (given["b"] - given["b"].min()) * (given["b"] - given["b"].max()))
    )
    assert [row["key"] for row in rows] == ["b", "a", "c"]
    assert [row["effect"] for row in rows] == approx([0, np.ptp(given["a"]), 0], abs=1e-9)
    assert [row["share_explained"] for row in rows] == approx(
        [0.8 / (0.8 + 1 / 12), (1 / 12) / (0.8 + 1 / 12), 0], abs=0.03
    )


def test_the_interval_of_an_effect_allows_for_chance_that_every_point_shares():
    """Each path has a slope of its own, so the points lie on a perfect line, whose slope is still uncertain."""
    given, random, held = inputs_of(20), np.random.default_rng(1), []
    for _ in range(300):
        values = given["a"][:, None] * random.normal(1, 1, 16) + random.normal(0, 0.05, (20, 16))
        row = next(row for row in effects.effects(outcomes(given, y=values)) if row["key"] == "a")
        held.append(row["effect_low"] < np.ptp(given["a"]) < row["effect_high"])
    assert 0.92 <= np.mean(held) <= 0.98


def test_targets_pin_down_what_they_depend_on_and_a_sum_only_as_a_sum():
    given = inputs_of(120, "abcd")
    found = outcomes(given, alone=given["a"], total=given["b"] + given["c"])

    def verdicts(*targets):
        return {
            row["key"]: (row["is_pinned"], row["together_with"]) for row in Calibration(found, targets).rows_of_inputs()
        }

    assert verdicts(Target("alone", 0.3, None)) == {"a": ("yes", None), **dict.fromkeys("bcd", ("no", None))}
    ridge = {"b": ("only together", "c"), "c": ("only together", "b")}
    assert verdicts(Target("total", 1, None)) == dict.fromkeys("ad", ("no", None)) | ridge
    fit = Calibration(found, [Target("alone", 0.3, 0.1), Target("total", 1, 0.2)])
    assert fit.distances == approx(np.hypot((given["a"] - 0.3) / 0.1, (given["b"] + given["c"] - 1) / 0.2) / 2**0.5)


# The rate is 0.1 / (1 - the expense ratio) x (0.8 + 0.8 / the number of insurers), and nothing is left to chance.
RANGES = {
    "insurers.alike.expense_ratio": (0.1, 0.3),
    "insurers.alike.count": (4, 5),
    "recapitalisation.below_solvency_ratio": (0, 1),
}


@pytest.mark.slow
def test_a_sweep_finds_the_input_behind_an_observed_figure_and_keeps_what_it_found(caplog):
    rows = eventsim.sweep(PLAIN, name="s", vary=RANGES, sample=24, target={"real_rate": 1.35})
    ratios, counts = (rows[key].cast(float).to_numpy() for key in list(RANGES)[:2])
    assert rows["real_rate"].to_numpy() == approx((0.8 + 0.8 / counts) / (1 - ratios)) and set(counts) == {4, 5}
    assert rows["distance"].to_numpy() == approx(
        np.abs(rows["real_rate"] - 1.35).to_numpy() / rows["real_rate"].std(ddof=0)
    )
    assert rows["distance"].is_sorted() and rows["recapitalisation.below_solvency_ratio"].n_unique() == 24
    assert eventsim.show("s").filter(figure="real_rate")["key"].to_list() == list(RANGES)
    pinned = dict(eventsim.show("s", "sweep_pinning")["key", "is_pinned"].rows())
    assert (pinned["insurers.alike.expense_ratio"], pinned["recapitalisation.below_solvency_ratio"]) == ("yes", "no")
    for view in ("sweep_figures", "sweep_effects", "sweep_targets", "sweep_ranking", "sweep_pinning"):
        assert_frame_equal(eventsim.sql(f"FROM {view}"), eventsim.show("s", view))
    assert f"nearest to the targets is {rows['run'][0]}" in eventsim.report("s").answer

    made = eventsim.runs()
    again = eventsim.sweep(PLAIN, name="s", vary=RANGES, sample=24, target={"real_rate": (9, 10)}, resume=True)
    assert_frame_equal(eventsim.runs(), made)
    assert again["real_rate"][0] == rows["real_rate"].max()
    assert "No point reaches the target" in caplog.text
    eventsim.remove("s-1")
    assert eventsim.sql("FROM sweep_effects").is_empty() and len(eventsim.show("s", "sweep_ranking")) == 23
    eventsim.remove("s")
    assert eventsim.sql("FROM sweep_targets").is_empty()


@pytest.mark.slow
def test_a_treatys_capital_gets_its_own_interval_and_its_inputs_a_rank(cli):
    varied = ("--vary", "classes.property.frequency.mean=15..35", "--vary", "capital.cost_of_capital=0.05..0.1")
    said = cli(
        "sweep", "treaty-structures", "--name", "s", "--paths", 4000, "--set", "exact=false", "--sample", 5, *varied
    ).out
    assert "The inputs that explain most" in said
    leading = eventsim.sql("FROM sweep_effects").filter(figure="gross var_995", rank=1).row(0, named=True)
    assert leading["key"] == "classes.property.frequency.mean" and leading["interval_covers"] == "fit and chance"
    ours = eventsim.sql("FROM sweep_figures").filter(run="s-1", figure="gross capital").row(0, named=True)
    own = eventsim.show("s-1", "treaty_summary").filter(programme="gross").row(0, named=True)
    assert ours["value"] == approx(float(own["capital"]))
    assert (ours["value_low"], ours["value_high"]) == approx((float(own["capital_low"]), float(own["capital_high"])))


@pytest.mark.slow
def test_forks_can_be_sampled_and_a_grids_chart_has_intervals():
    eventsim.run(PLAIN, name="base", set={"paths": 40, "years": 2, "lines.fire.volatility": 0.1})
    eventsim.sweep("base", name="forks", at_year=2, sample=5, vary={"insurers.alike.profit_loading": (0, 0.2)})
    (row,) = eventsim.show("forks").filter(figure="avt").to_dicts()
    assert row["effect_low"] < 0.16 < row["effect_high"]
    eventsim.sweep("base", name="grid", at_year=2, vary={"insurers.alike.profit_loading": [0, 0.2]})
    chart = (
        report.made(Workspace(Path("runs.duckdb")), "grid", None)
        .figures[0]
        .rows.filter(pl.col("measure") == "combined_ratio")
    )
    assert (chart["low"] < chart["value"]).all() and (chart["value"] < chart["high"]).all()
    with pytest.raises(eventsim.EventsimError, match="has 2 points, and needs 4"):
        eventsim.show("grid", "sweep_effects")


@pytest.mark.parametrize(
    ("arguments", "saying"),
    [
        (("--vary", "years=2..9"), "a range needs --sample"),
        (("--sample", 9, "--vary", "years=2,9"), "needs a range of numbers"),
        (("--sample", 9, "--vary", "years=9..2"), "from a lower number to a higher"),
        (("--sample", 3, "--vary", "years=2..9"), "must be from 4"),
        (("--sample", 9, "--vary", "years=2.5..9"), "must be a whole number"),
        (("--sample", 9, "--vary", "yeers=2..9"), "Did you mean 'years'"),
        (("--sample", 9, "--vary", "years=2..9", "--target", "avt=high"), "give a number or a rising range"),
    ],
)
def test_a_bad_sample_is_refused_before_anything_runs(cli, arguments, saying):
    cli.refuses("sweep", "market-baseline", "--name", "s", *arguments, saying=saying)


@pytest.mark.slow
def test_an_unknown_figure_or_a_taken_table_leaves_the_log_as_it_was():
    eventsim.run(PLAIN, name="other")
    with pytest.raises(eventsim.EventsimError, match="Did you mean 'real_rate'"):
        eventsim.sweep(PLAIN, name="s", vary=RANGES, sample=9, target={"real_rat": 1})
    tamper("CREATE TABLE sweep_effects AS SELECT 1 AS mine")
    with pytest.raises(eventsim.EventsimError, match="'sweep_effects' of your own"):
        eventsim.sweep(PLAIN, name="s", vary=RANGES, sample=9)
    assert eventsim.runs()["name"].to_list() == ["other"] and eventsim.sql("FROM sweep_effects").item() == 1


def test_ties_and_targets_out_of_reach_pin_nothing_down():
    given = {"a": np.repeat([1.0, 2, 3], 6), "b": np.tile(np.arange(6.0), 3)}
    found = outcomes(given, is_low=1.0 * (given["b"] < 5), level=given["b"], flat=0 * given["a"] + 7)

    def said(*target):
        return Findings.of("s", found, [Target(*target)])

    assert said("is_low", 1, None)[findings.INPUTS].filter(key="a")["is_pinned"].item() == "no"
    assert "only push b to an edge" in said("level", 9, None).calibration_in_words()
    assert said("flat", 1, None).calibration_in_words().startswith("18 points come equally near")
    assert said("flat", 1, None)[findings.RANKING]["distance"].to_list() == [6] * 18
    assert "outside the range of level" in said("level", 2.5, 0.1).cautions()[0]


@pytest.mark.slow
def test_amounts_are_whole_cents_and_a_tail_that_sections_cannot_reach_gets_no_interval():
    rows = eventsim.sweep("pricing-london", name="cents", sample=7, vary={"risks.hull.expenses": (0, 5)})
    assert rows["risks.hull.expenses"].sort().to_list() == ["0.36", "1.07", "1.79", "2.5", "3.21", "3.93", "4.64"]
    eventsim.sweep(
        "treaty-structures",
        name="few",
        paths=2000,
        set={"exact": False},
        vary={"capital.cost_of_capital": (0.1, 0.2)},
        sample=4,
    )
    figures = eventsim.sql("FROM sweep_figures").filter(pl.col("figure").str.ends_with("expected_cost"))
    assert len(figures) > 1 and figures["value_low"].null_count() == len(figures)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("scenario", "settings", "varied", "figure"),
    [
        ("reserve-liability", {}, "level", "liability one_year_capital"),
        ("company-specialty", {"capital.pilot_paths": 200, "years": 1}, "capital.level", "one_year capital"),
    ],
)
def test_the_capital_of_a_grids_point_has_its_interval(scenario, settings, varied, figure):
    eventsim.sweep(scenario, name="s", paths=400, set=settings, vary={varied: [0.9]})
    row = eventsim.show("s").filter(figure=figure).row(0, named=True)
    assert row["value_low"] < row["value"] < row["value_high"]
