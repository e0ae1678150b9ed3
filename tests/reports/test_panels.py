"""The market's and the network's panels, against the same figures worked out plainly."""

from collections import Counter, defaultdict

import numpy as np
import pytest

import eventsim
from tests.explorer.visiting import make
from tests.reports.test_reports import figures

pytestmark = pytest.mark.slow


def rows_of(drawn, words):
    (rows,) = (figure.rows for title, figure in drawn.items() if title.startswith(words))
    return rows


def test_attritional_losses_pool_and_catastrophes_do_not(market):
    drawn = figures("m")
    losses = np.zeros((2, 30, eventsim.show("m")["year"].max()))
    for peril, insured, day, amount in eventsim.show("m", "insured_loss", path=0)[
        "peril", "insured_id", "day", "ground_up_loss"
    ].rows():
        losses[int(peril == "windstorm"), insured - 1, day // 360] += float(amount)
    found = {(kind, size): variation for kind, size, variation in rows_of(drawn, "Pooling").rows()}
    for kind, amounts in zip(("attritional", "catastrophe"), losses, strict=True):
        for count in (1, 4, 30):
            pools = np.array([amounts[pool::count].mean(0) for pool in range(count)])
            assert found[kind, 30 / count] == pytest.approx(np.sqrt(pools.var(1, ddof=1).mean()) / pools.mean())
    assert found["attritional", 30] < found["attritional", 1] / 3
    assert found["catastrophe", 30] == pytest.approx(found["catastrophe", 7.5]) == found["catastrophe", 1]
    quotes = eventsim.show("m", "lead_quote_issued", path=0, where={"year": 2}).partition_by("submission_id")
    spreads = [
        each["premium"].cast(float).std() / each["premium"].cast(float).mean() for each in quotes if len(each) > 1
    ]
    assert rows_of(drawn, "The spread of quotes").filter(year=2)["spread"].item() == pytest.approx(np.mean(spreads))


def test_leads_followers_and_prices_are_those_of_the_policies():
    drawn = figures(make("coupled"))
    lines = eventsim.show("coupled", "policy_bound").to_dicts()
    lead = {line["policy_id"]: line for line in lines if line["leads"]}
    followed, rates = Counter(), defaultdict(lambda: np.zeros(2))
    for line in lines:
        if not line["leads"]:
            followed[lead[line["policy_id"]]["insurer_id"], line["insurer_id"]] += line["premium"]
        if (line["layer"], line["line"], line["day"] // 360) == (1, "property", 1):
            rates[line["policy_id"]] += float(line["premium"]), float(line["sum_insured"])
    assert {(a, b): premium for a, b, premium in rows_of(drawn, "Who follows").rows()} == followed
    led = Counter(line["insurer_id"] for line in lead.values() if line["broker_id"] == 1)
    shares = dict(rows_of(drawn, "Who leads for whom").filter(number=1)["insurer", "share"].rows())
    assert shares == pytest.approx({insurer: count / led.total() for insurer, count in led.items()})
    prices = rows_of(drawn, "The spread of prices").filter(line="property", year=2)
    assert prices["p05", "median", "p95"].row(0) == pytest.approx(
        np.quantile([a / b for a, b in rates.values()], [0.05, 0.5, 0.95])
    )
    exposure = rows_of(drawn, "Each insurer's catastrophe exposure")
    assert (
        exposure["net_pml"].sum()
        == eventsim.show("coupled", "exposure", where={"year": exposure["year"][0]})["net_pml"].sum()
    )


def test_a_loss_travels_down_a_chain_of_reinsurers_to_the_one_that_defaults():
    firms = [{"firm": "A", "equity": 100, "shock": 80}, {"firm": "B", "equity": 100}, {"firm": "C", "equity": 1}]
    contracts = [{"cedent": a, "reinsurer": b, "share": 0.5} for a, b in ("AB", "BC")]
    run = eventsim.run({"model": "network", "firms": {"inline": firms}, "contracts": {"inline": contracts}})
    assert rows_of(figures(run), "Where the loss travelled").drop("path").rows() == [
        (1, "A", "B", 40, False),
        (2, "B", "C", 20, True),
    ]


def test_the_histograms_hold_every_firm_and_shock():
    drawn = figures(make("structures"))
    firms = eventsim.show("structures", "network_firms", where={"structure": "xl"}).drop_nulls("equity_return")
    bars = rows_of(drawn, "The firms' equity returns").filter(structure="xl")
    assert bars["cases"].sum() == len(firms) == rows_of(drawn, "How each firm's equity return")["cases"].sum()
    assert bars.filter(bars["return_to"] <= 0.5)["cases"].sum() == (firms["equity_return"] <= 0.5).sum() > 0
    assert rows_of(drawn, "How many firms default").filter(structure="xl")["shocks"].sum() == 10
