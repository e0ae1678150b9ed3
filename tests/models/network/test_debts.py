import numpy as np
import pytest

import eventsim
from tests.helpers import assert_sound, one
from tests.models.network.test_runs import column, network

DEBTS = [("A", "B", 2), ("A", "C", 9), ("B", "A", 7), ("B", "C", 9), ("C", "A", 3), ("C", "B", 1)]


def debts(*rows, scale=1):
    keys = ("debtor", "creditor", "amount", "period")
    return {"inline": [dict(zip(keys, row, strict=False)) for row in rows], "scale": scale}


def three_firms(scale):
    firms = [{"firm": firm, "equity": equity} for firm, equity in zip("ABC", (3, 0, 4), strict=True)]
    return {"model": "network", "firms": {"inline": firms, "scale": scale}, "debts": debts(*DEBTS, scale=scale)}


@pytest.mark.slow
@pytest.mark.parametrize("scale", [1, 1_000_000])
@pytest.mark.parametrize(("cost", "payments"), [(0, [6.993827, 2.271605, 4]), (0.5, [3.172464, 0.788406, 4])])
def test_debts_alone_clear_as_the_linear_system_does(cost, payments, scale, caplog):
    eventsim.run(three_firms(scale) | {"default_costs": {"on_equity": cost, "on_receipts": cost}})
    np.testing.assert_allclose(np.array(column("network", "paid")) / scale, payments, atol=max(0.015 / scale, 1e-6))
    assert eventsim.show("network")["liabilities", "debts", "defaults"].row(0) == (0, 31 * scale, 2)
    assert not caplog.text
    assert_sound("network")


@pytest.mark.slow
def test_a_debt_ranks_with_liabilities_and_no_contract_covers_it():
    firms, contracts = [("P", 0, 100), ("R", 10), ("S", 500), ("Bank", 0)], [("P", "R", 1), ("R", "S", 0.5)]
    scenario = network(firms, contracts, debts=debts(("R", "Bank", 200)))
    eventsim.run(scenario)
    # R has 10, and 50 from S, for the 100 and the 200 that it owes.
    assert column("network", "received") == [40, 20, 50, 0] and column("network", "retained") == [0, 0, 50, 50]
    assert eventsim.show("network", "network_debts")["amount", "paid"].row(0) == (200, 40)
    assert eventsim.show("network")["liabilities", "spiral_multiplier"].row(0) == (150, 1.5)
    assert eventsim.why("network", one("SELECT seq FROM firm_defaulted")).causes["type"][-1] == "DebtIncurred"
    assert eventsim.state("network", "firm:R")["owed", "paid"].row(0) == (300, 60)
    assert_sound("network")
    eventsim.run(scenario | {"record": "summary"}, name="summary")
    for view in ("network_firms", "network_summary"):
        assert eventsim.show("summary", view).drop("run").equals(eventsim.show("network", view).drop("run"))


@pytest.mark.slow
def test_debts_fall_due_in_their_periods_on_paths_with_and_without_liabilities():
    shocks = [{"firm": "P", "shock": shock, "scenario": name, "period": 2} for name, shock in (("a", 0), ("b", 60))]
    eventsim.run(
        network(
            [("P", 0), ("Q", 0), ("R", 100)],
            [("P", "R", 1)],
            shock_table={"inline": shocks},
            debts=debts(("R", "Q", 70, 1), ("R", "Q", 30, 2)),
            periods={"count": 3, "compare_with_one": True},
        )
    )
    paid = eventsim.show("network", "network_debts")
    assert paid.filter(structure="given")["path", "period", "paid"].rows() == [
        (0, 1, 70),
        (0, 2, 30),
        (1, 1, 70),
        (1, 2, 10),
    ]
    assert paid.filter(structure="given_at_once", path=1)["paid"].to_list() == [43.75, 18.75]
    assert eventsim.fork("network", at_year=2).digest == one("SELECT digest FROM runs WHERE run = 'network'")
    assert_sound("network")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (("A", "Z", 1), "debts .*there is no firm 'Z'"),
        (("A", "A", 1), "'A' owes itself"),
        (("A", "B", -1), "Swap its debtor and creditor"),
        (("A", "B", 1, 2), "period 2 is not from 1 to periods.count"),
    ],
)
def test_a_bad_debt_is_refused(row, words):
    with pytest.raises(eventsim.EventsimError, match=words):
        eventsim.run(three_firms(1) | {"debts": debts(row)})
