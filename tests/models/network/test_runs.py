import copy
import tomllib
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import eventsim
from eventsim.log import sql_files
from tests.helpers import ROOT, assert_sound, failed_checks, one, reference, tamper
from tests.models.network.test_solver import random_network

SPIRAL = tomllib.loads((ROOT / "replays/network-spiral.toml").read_text())
SMALL = {
    "model": "network",
    "paths": 3,
    "synthetic": {"primary_insurers": 40, "reinsurers": 6, "premium_ceded": 1e9},
    "shocks": {"totals": [4e9]},
}


def network(firms, contracts, **more):
    firms = [dict(zip(("firm", "equity", "shock"), row, strict=False)) for row in firms]
    keys = ("cedent", "reinsurer", "share", "attachment", "limit", "collateral")
    return {
        "model": "network",
        "firms": {"inline": firms},
        "contracts": {"inline": [dict(zip(keys, row, strict=False)) for row in contracts]},
        **more,
    }


def column(run, name, view="network_firms"):
    return [float(value) for value in eventsim.show(run, view)[name]]


@pytest.mark.parametrize("size", ["small", "large"])
def test_the_authors_own_solver_agrees(size):
    files = {name: {"file": reference(f"network/{size}/{name}.csv")} for name in ("firms", "contracts")}
    eventsim.run({"model": "network", **files})
    expected = pl.read_csv(reference(f"network/{size}/expected.csv")).sort("firm")
    flows = expected["owed"] + expected["received"]
    for name in ("owed", "paid", "received", "end_equity"):
        assert (np.abs(np.array(column("network", name)) - expected[name]) <= 1e-6 * flows + 1).all()
    assert failed_checks("network") == []


def test_the_spiral_leaves_a_with_the_whole_shock():
    eventsim.run("network-spiral", name="s")
    assert column("s", "liability", "network_contracts") == [10, 10, 10] and column("s", "end_equity") == [15, 20, 20]
    assert eventsim.show("s")["spiral_multiplier", "spectral_radius", "unique_solution"].row(0) == (6, 1, False)
    assert eventsim.show("s", "network_spirals")["firm", "cycle", "damping"].row(0) == ("A", "100%", True)
    calm = copy.deepcopy(SPIRAL)
    calm["firms"]["inline"][0]["shock"] = 0
    assert column(eventsim.run(calm).name, "liability", "network_contracts") == [0, 0, 0]
    assert_sound("network")


def test_a_cycle_that_leaks_a_millionth_leaves_the_whole_shock_outside():
    firms = [("A", 0, 1_000_000), ("B", 0), ("C", 0), ("D", 2_000_000)]
    eventsim.run(network(firms, [("A", "B", 1), ("B", "C", 1), ("C", "A", 0.999999), ("C", "D", 0.000001)]))
    assert column("network", "retained") == pytest.approx([0, 0, 0, 1_000_000], abs=0.02)
    assert eventsim.show("network")["defaults"].item() == 0
    assert eventsim.show("network", "network_spirals").filter("damping")["firm"].to_list() == ["D"]
    assert_sound("network")


@pytest.mark.parametrize(
    ("firms", "contracts", "words"),
    [
        ("A,1,5\nB,1,", "A,B,1,0,\nB,A,1,0,", "no solution. Its firms are A, B"),
        ("A,1,5\nB,1,", "A,B,0.6,0,10\nA,B,0.4,10,10\nA,B,0.7,15,10", "row 4): with this contract, more than 100%"),
        ("A,1,5\nB,1,", "A,B,1.2,0,10", "row 2): a share of 1.2"),
        ("A,1,5\nB,1,", "A,Z,1,0,10", "row 2): there is no firm 'Z'"),
        ("A,1,5\nA,1,", "A,B,1,0,10", "row 3): the firm 'A' is listed twice"),
        ("A,1,5\nB,1,", "A,A,1,0,10", "row 2): 'A' reinsures itself"),
        ("A,-1,5\nB,1,", "A,B,1,0,10", "row 2, column 'equity'"),
        ("A,1,5\nB,1,", "A,B,1,0,-10", "row 2, column 'limit'"),
    ],
)
def test_a_bad_network_is_refused_with_its_row(cli, firms, contracts, words):
    Path("f.csv").write_text(f"firm,equity,shock\n{firms}\n")
    Path("c.csv").write_text(f"cedent,reinsurer,share,attachment,limit\n{contracts}\n")
    Path("n.toml").write_text('model = "network"\nfirms.file = "f.csv"\ncontracts.file = "c.csv"')
    cli.refuses("run", "n.toml", saying=words)


def test_collateral_is_paid_first_and_default_costs_are_lost():
    firms, contracts = [("P", 10, 100), ("Q", 10, 100), ("R", 80)], [("P", "R", 1, 0, None, 40), ("Q", "R", 1)]
    eventsim.run(network(firms, contracts, default_costs={"on_equity": 0.2}))
    # 40 of collateral; then 40 less 20% over the 60 and the 100 still owed.
    assert column("network", "received") == [52, 20, 0] and column("network", "end_equity") == [-38, -70, 0]
    assert eventsim.show("network")["defaults", "uncovered", "default_costs"].row(0) == (1, 108, 8)
    assert_sound("network")


@pytest.mark.parametrize("terms", ["each_period", "running_total"])
def test_earlier_claims_are_paid_first(terms):
    shocks = {
        "inline": [
            {"firm": "P", "shock": 100, "period": 1},
            {"firm": "Q", "shock": 100, "period": 2},
            {"firm": "P", "shock": 5, "period": 2},
        ]
    }
    periods = {"count": 2, "terms": terms, "compare_with_one": True}
    eventsim.run(
        network(
            [("P", 0), ("Q", 0), ("R", 100)],
            [("P", "R", 1, 10), ("Q", "R", 1, 10)],
            shock_table=shocks,
            periods=periods,
        )
    )
    accounts = eventsim.show("network", "network_firms").filter(firm="R")
    assert accounts.filter(structure="given")["paid"].to_list() == [90, 10]
    assert accounts["owed"].to_list() == [90, 90 if terms == "each_period" else 95, 185]
    assert_sound("network")


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_any_network_passes_the_audit_and_why_reaches_a_shock(seed):
    contracts, shocks = random_network(seed, [1.0, 0.9])
    rows = zip(
        *(
            each.tolist()
            for each in (contracts.cedent, contracts.reinsurer, contracts.share, contracts.attachment, contracts.limit)
        ),
        strict=True,
    )
    eventsim.run(
        network(
            [(at, 15, shock + 100) for at, shock in enumerate(shocks.tolist())], rows, periods={"count": 1 + seed % 2}
        )
    )
    assert_sound("network")
    for seq in eventsim.sql("SELECT seq FROM firm_defaulted LIMIT 2")["seq"]:
        assert eventsim.why("network", seq).causes["type"][-1] == "ShockArrived"


def test_why_follows_the_largest_contributions():
    firms = [("P", 0, 100), ("Q", 0, 900), ("R", 1000), ("S", 1)]
    eventsim.run(network(firms, [("P", "R", 1), ("Q", "R", 1), ("R", "S", 0.5), ("P", "S", 0)]))
    why = eventsim.why("network", one("SELECT seq FROM firm_defaulted"))
    assert [text.split(" amount")[0].split(" ", 2)[-1] for text in why.causes["details"][1:]] == [
        "cedent=R reinsurer=S",
        "cedent=Q reinsurer=R",
        "firm=Q",
    ]
    assert (why.agent, why.influences["effect"].to_list()) == ("firm:S", [500])
    assert eventsim.state("network", "firm:S")["equity", "owed", "paid"].row(0) == (0, 500, 1)
    assert "FirmDefaulted" in eventsim.trace("network", "firm:S")["type"]


def test_a_network_is_built_from_premiums_by_the_papers_rules():
    rows = [("P", "A", 50), ("P", "B", 30), ("P", "C", 15), ("P", "D", 3), ("P", "D", 2), ("A", "B", 10)]
    premiums = {"inline": [{"cedent": c, "reinsurer": r, "premium": p * 1000} for c, r, p in rows]}
    eventsim.run(
        {
            "model": "network",
            "premiums_ceded": premiums,
            "structures": ["xl", "proportional"],
            "shocks": {"totals": [1e6]},
        }
    )
    contracts = eventsim.show("network", "network_contracts")
    assert contracts.filter(structure="xl")["reinsurer", "share", "attachment", "limit"].rows() == [
        ("B", 1, 25_000, 100_000),
        *((name, share, 250_000, 500_000) for name, share in (("A", 0.625), ("B", 0.375))),
        *((name, share, 750_000, 500_000) for name, share in (("C", 0.75), ("D", 0.25))),
    ]
    ceded = contracts.filter(structure="proportional", cedent="P")["share"].sum()
    primary = eventsim.show("network", "network_firms").filter(firm="P").row(0, named=True)
    assert (
        0.05 <= ceded <= 0.5
        and 0.7 <= float(primary["equity"]) / (100_000 / ceded - 100_000) <= 2
        and primary["shock"] == 1e6
    )


@pytest.mark.slow
def test_the_verbs_work_on_a_drawn_network_and_its_summary():
    scenario = SMALL | {"structures": ["xl", "proportional"], "perturbations": [0.1], "periods": {"count": 2}}
    full, summary = eventsim.run(scenario, name="a"), eventsim.run(scenario | {"record": "summary"}, name="s")
    assert column("a", "shock", "network_summary") == [4e9] * 12
    assert eventsim.show("a").drop("run").equals(eventsim.show("s").drop("run"))
    assert eventsim.expand("s", path=2).digest == eventsim.expand("a", path=2).digest
    assert (eventsim.fork("a", at_year=2).digest, eventsim.fork("s", at_year=2).digest) == (full.digest, summary.digest)
    shock = {"type": "ShockArrived", "year": 2, "day": 5, "firm": "R0", "amount": 1000}
    eventsim.fork("a", at_year=2, name="f", set={"default_costs.on_equity": 0.5}, inject=[shock])
    for run in "asf":
        assert_sound(run)
    bridge = eventsim.diff("a", "f").bridge.filter(pl.col("part").str.starts_with("xl "))["change"]
    assert bridge[1] == -3000 and bridge[2] < 0 and bridge[:3].sum() == bridge[3]
    assert len(eventsim.show("a", "network_comparison")) == 3 and len(eventsim.sql(query="network_defaults")) > 0


FAULTS = {
    "liabilities_are_a_fixed_point": "UPDATE contract_written SET attachment = attachment + 1000",
    "payments_are_pro_rata": "DELETE FROM payment_made WHERE seq = (SELECT arg_max(seq, amount) FROM payment_made)",
    "firms_pay_what_they_can": "UPDATE firm_period_closed SET equity = equity + 1e6, end_equity = end_equity + 1e6",
    "losses_add_up_to_the_shock": "UPDATE firm_period_closed SET end_equity = end_equity + 0.01 WHERE firm = 'R000'",
    "accounts_match_flows": "DELETE FROM firm_defaulted",
}
FAULTS_AT_THE_GREATEST = {
    "fixed_point_is_the_one_asked_for": "DELETE FROM liability_arose WHERE cedent <> 'A'",
    "fixed_points_match_accounts": "UPDATE fixed_points_compared SET least_received = 1 WHERE firm = 'A'",
    "debts_fall_due_in_full": "UPDATE debt_fell_due SET amount = 1",
}


@pytest.mark.slow
@pytest.mark.parametrize("check", [file.name for file in sql_files.checks(["network"], {}) if file.model])
def test_each_audit_check_finds_its_fault(check):
    debts = {"inline": [{"debtor": "B", "creditor": "C", "amount": 2}]}
    if check in FAULTS:
        eventsim.run("network-small", name="n")
    else:
        eventsim.run("network-fixed-points", name="n", set={"fixed_point": "greatest", "debts": debts})
    tamper((FAULTS | FAULTS_AT_THE_GREATEST)[check])
    assert check in failed_checks("n")
