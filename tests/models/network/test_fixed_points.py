import tomllib

import numpy as np
import polars as pl
import pytest

import eventsim
from eventsim.insurance.contagion import EndlessSpiralError, least_subjects
from eventsim.insurance.greatest_subjects import greatest_subjects
from tests.helpers import ROOT, assert_sound, failed_checks, one, tamper
from tests.models.network import oracles
from tests.models.network.test_runs import column, network
from tests.models.network.test_solver import contracts_of

FIGURE_5 = tomllib.loads((ROOT / "replays/network-fixed-points.toml").read_text())
del FIGURE_5["compare_fixed_points"]
GREATEST = {"fixed_point": "greatest"}


def greatest(contracts, shocks):
    return contracts.liabilities(greatest_subjects(contracts, least_subjects(contracts, shocks)))


def on_a_grid(seed, unit=10.0):
    """Amounts on a coarse grid, so that losses often meet attachments exactly, and cycles can feed themselves."""
    random, rows = np.random.default_rng(seed), []
    firms = random.integers(2, 7)
    for cedent in range(firms):
        bottom = random.choice([0, 0, 1])
        for width in random.integers(1, 4, random.integers(1, 4)):
            shares = [[1], [1], [1], [0.5, 0.5], [1 / 3, 1 / 3, 1 / 3], [0.1, 0.7, 0.2], [0.9]][random.integers(7)]
            others = (cedent + random.integers(1, firms, len(shares))) % firms
            rows += [(cedent, to, share, bottom * unit, width * unit) for to, share in zip(others, shares, strict=True)]
            bottom += width + random.choice([0, 0, 0, 1])
    return contracts_of(*rows), unit * (random.random(firms) < 0.2)


@pytest.mark.slow
@pytest.mark.parametrize("unit", [10.0, 123_456_789_011.0])
def test_the_greatest_fixed_point_is_where_plain_iteration_from_the_caps_ends(unit):
    several = 0
    for seed in range(200):
        contracts, shocks = on_a_grid(seed, unit)
        expected = oracles.iteration(contracts, shocks, from_caps=True)
        np.testing.assert_allclose(greatest(contracts, shocks), expected, atol=1e-9 * unit)
        several += not np.allclose(expected, oracles.iteration(contracts, shocks), atol=1e-6 * unit)
    assert several > 30


def test_unlimited_contracts_have_a_greatest_fixed_point_only_if_their_cycle_is_held_somewhere():
    held = contracts_of((0, 1, 1, 0, np.inf), (1, 0, 0.999, 0, np.inf), (1, 2, 0.001, 0, np.inf), (2, 0, 1, 0, 7))
    np.testing.assert_allclose(greatest(held, np.zeros(3)), [7000, 6993, 7, 7], rtol=1e-9)
    assert greatest(contracts_of((0, 1, 1, 0, np.inf), (1, 0, 1, 5, np.inf)), np.zeros(2)).tolist() == [0, 0]
    with pytest.raises(EndlessSpiralError):
        greatest(contracts_of((0, 1, 1, 0, np.inf), (1, 0, 1, 0, np.inf)), np.zeros(2))
    with pytest.raises(eventsim.EventsimError, match=r"no greatest fixed point\. Its firms are A, B"):
        eventsim.run(network([("A", 1), ("B", 1)], [("A", "B", 1), ("B", "A", 1)], **GREATEST))


def test_figure_5_pays_a_nothing_at_the_least_and_5_of_cs_at_the_greatest():
    least = eventsim.run(FIGURE_5, name="least")
    assert eventsim.run(FIGURE_5 | {"fixed_point": "least"}, name="said").digest == least.digest
    eventsim.run("network-fixed-points", name="compared")
    eventsim.fork("least", at_year=1, set=GREATEST, name="greatest")
    assert column("compared", "received") == [0, 0, 0] and column("greatest", "received") == [5, 10, 5]
    for run in ("compared", "greatest"):
        differing = eventsim.show(run, "network_fixed_points")["firm", "gain", "least_received", "greatest_received"]
        assert differing.rows() == [("A", 5, 0, 5), ("C", -5, 0, 5)]
        assert_sound(run)


@pytest.mark.slow
def test_a_claim_inflated_by_a_cent_takes_figure_5_to_its_greatest_fixed_point(cli):
    eventsim.run(FIGURE_5, name="honest")
    lie = {"type": "ClaimInflated", "year": 1, "day": 0, "firm": "B", "amount": 0.01}
    eventsim.fork("honest", at_year=1, inject=[lie], name="fraud")
    assert eventsim.diff("honest", "fraud").parties["party", "change"].rows() == [("A", 5), ("C", -5)]
    assert "Who gains and who pays" in cli("diff", "honest", "fraud", code=1).out
    paid_by_c = one("SELECT seq FROM payment_made WHERE run = 'fraud' AND reinsurer = 'C'")
    assert eventsim.why("fraud", paid_by_c).causes["type"][-1] == "ClaimInflated"
    assert_sound("fraud")


def test_outside_a_cycle_an_inflated_claim_is_its_makers_gain_and_its_reinsurers_loss():
    eventsim.run(network([("P", 0, 100), ("R", 500), ("S", 500)], [("P", "R", 0.5), ("R", "S", 0.2)]), name="honest")
    lie = {"type": "ClaimInflated", "year": 1, "day": 0, "firm": "P", "amount": 20}
    eventsim.fork("honest", at_year=1, inject=[lie], name="fraud")
    assert eventsim.diff("honest", "fraud").parties["party", "change"].rows() == [("P", 10), ("S", -2), ("R", -8)]
    assert column("fraud", "shock", "network_summary") == [100]
    assert_sound("fraud")
    with pytest.raises(eventsim.EventsimError, match="no reinsurer to claim from"):
        eventsim.fork("honest", at_year=1, inject=[lie | {"firm": "S"}])


def test_without_any_shock_the_greatest_fixed_point_comes_of_its_contracts():
    eventsim.run(network([("A", 1), ("B", 1)], [("A", "B", 1, 0, 10), ("B", "A", 1, 0, 8)], paths=2, **GREATEST))
    assert column("network", "liability", "network_contracts") == [8] * 4
    seq = one("SELECT max(seq) FROM liability_arose")
    assert eventsim.why("network", seq, path=1).causes["type"][-1] == "ContractWritten"
    assert_sound("network")


@pytest.mark.parametrize(("settled", "claimed"), [("least", "greatest"), ("greatest", "least")])
def test_the_audit_tells_one_fixed_point_from_the_other(settled, claimed):
    eventsim.run(FIGURE_5 | {"fixed_point": settled, "compare_fixed_points": False})
    tamper(f"""UPDATE runs SET scenario = replace(scenario, '"{settled}"', '"{claimed}"')""")
    assert "fixed_point_is_the_one_asked_for" in failed_checks("network")


def test_what_was_claimed_on_a_running_total_is_not_taken_back():
    eventsim.run(FIGURE_5 | GREATEST | {"periods": {"count": 3, "terms": "running_total"}, "shocks": {"totals": [30]}})
    assert_sound("network")
    with pytest.raises(eventsim.EventsimError, match="cannot be taken back"):
        eventsim.fork("network", at_year=2, set={"fixed_point": "least"})


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(6))
def test_a_comparison_foretells_the_other_run_and_both_pass_the_audit(seed):
    contracts, shocks = on_a_grid(seed)
    terms = (contracts.cedent, contracts.reinsurer, contracts.share, contracts.attachment, contracts.limit)
    rows = list(zip(*(each.tolist() for each in terms), strict=True))
    scenario = network([(at, at % 2 * 7, shock) for at, shock in enumerate(shocks.tolist())], rows)
    scenario["default_costs"] = {"on_receipts": seed % 2 / 4}
    eventsim.run(scenario | {"compare_fixed_points": True}, name="least")
    eventsim.run(scenario | GREATEST, name="greatest")
    foretold = eventsim.show("least", "network_fixed_points").filter(pl.col("gain") != 0)["firm", "gain"]
    assert foretold.rows() == eventsim.diff("least", "greatest").parties["party", "change"].rows()
    periods = {"count": 2, "terms": ["each_period", "running_total"][seed % 2], "compare_with_one": True}
    eventsim.run(scenario | GREATEST | {"periods": periods}, name="periods")
    for run in ("least", "greatest", "periods"):
        assert_sound(run)


def test_a_cycle_gathers_on_its_damper_as_much_as_a_tree_does_on_its_root():
    eventsim.run("network-cycle-and-tree", name="n")
    held = dict(eventsim.show("n", "network_firms")["firm", "retained"].rows())
    assert {firm: loss for firm, loss in held.items() if loss} == {"Damper": 40, "Root": 40}
    assert eventsim.show("n", "network_spirals").filter("damping")["firm"].to_list() == ["Damper"]


def test_a_second_layer_undoes_a_cap():
    eventsim.run("network-undone-cap", name="n")
    assert column("n", "liability", "network_contracts") == [10, 20, 20] and column("n", "retained") == [0, 30, 0]
