import numpy as np
import polars as pl
import pytest

import eventsim
from tests.models.buyer.test_buyer import buyer

OFTEN_RUINED = {"paths": 60, "years": 12, "losses.catastrophic.frequency.mean": 0.1, "insurance.deductibles": [500_000]}


def lifts(name, **settings):
    return eventsim.show(buyer(name, **OFTEN_RUINED, **settings)).filter(option="deductible_500000").row(0, named=True)


def drawn(report, words):
    (figure,) = (each for each in report._made.figures if each.title.startswith(words))
    return figure.rows


def test_the_lift_is_nothing_at_the_ruin_equity_where_it_flips():
    first = lifts("a")
    assert first["lift"] > 0.01
    assert lifts("b", **{"company.ruin_equity": round(first["lift_flips_at"], 2)})["lift"] == pytest.approx(0, abs=1e-6)


@pytest.mark.slow
def test_a_summarys_report_draws_its_histories_and_the_lift_at_other_sizes():
    own, larger = lifts("summary"), lifts("larger", **{"company.capital": 25_000_000})
    report = eventsim.report("summary")
    ends = drawn(report, "Simulated histories of equity").filter(option="uninsured", year=12)
    counted = eventsim.show("summary", "buyer_histories").filter(option="uninsured")["counted_equity"].cast(float)
    assert counted.min() == 1 and ends.filter(line="one history")["equity"].to_list() == counted[:30].to_list()
    averages = dict(ends.filter("of_all")["line", "equity"].rows())
    expected = {"mean": counted.mean(), "median": counted.median(), "time average": np.exp(counted.log().mean())}
    assert averages == pytest.approx(expected)
    by_size = dict(drawn(report, "What insurance adds").select(pl.col("capital").cast(float), "lift").rows())
    assert list(by_size) == [5e6, 10e6, 25e6, 50e6]
    assert (by_size[10e6], by_size[25e6]) == pytest.approx((own["lift"], larger["lift"]))
    assert eventsim.runs()["name"].to_list() == ["summary", "larger"]


@pytest.mark.slow
@pytest.mark.parametrize(("paths", "loss_ratio", "warned"), [(20, 0.5, True), (3000, 0.5, False), (20, 5, False)])
def test_going_uninsured_is_doubted_on_too_few_histories(paths, loss_ratio, warned, caplog):
    """Only small losses occur, so nobody is ruined. At a loss ratio of 5, insurance is best."""
    settings = {"years": 3, "losses.catastrophic": False, "losses.large": False, "insurance.deductibles": [0]}
    eventsim.run("buyer-deductibles", paths=paths, set=settings | {"insurance.target_loss_ratio": loss_ratio})
    assert ("no uninsured history was ruined" in caplog.text) == warned
