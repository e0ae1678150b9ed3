import numpy as np
import pytest

from eventsim.insurance import contagion, spirals
from eventsim.insurance.clearing import Debts, DefaultCosts, clear
from eventsim.insurance.contagion import Contracts, EndlessSpiralError, least_subjects
from tests.models.network import oracles


def contracts_of(*rows):
    cedent, reinsurer, *terms = np.array(rows, float).T
    return Contracts(cedent.astype(int), reinsurer.astype(int), *terms)


def random_network(seed, covers, limited=True):
    """Every firm cedes up to three layers to up to three others, some of them twice."""
    random, rows = np.random.default_rng(seed), []
    firms = random.integers(3, 9)
    for cedent in range(firms):
        bottom = random.choice([0, 0, 50])
        for width in random.integers(20, 2000, random.integers(1, 4)) if limited else [np.inf]:
            shares = random.dirichlet(np.ones(random.integers(1, 4))) * random.choice(covers)
            rows += [(cedent, (cedent + random.integers(1, firms)) % firms, share, bottom, width) for share in shares]
            bottom += width
    return contracts_of(*rows), random.integers(0, 200, firms) * random.integers(0, 2, firms) + 0.0


def liabilities(contracts, shocks):
    return contracts.liabilities(least_subjects(contracts, shocks))


@pytest.mark.parametrize("first_jump", [0, 400])
@pytest.mark.slow
def test_random_cyclic_networks_agree_with_plain_iteration(first_jump, monkeypatch):
    monkeypatch.setattr(contagion, "_STEPS_BEFORE_FIRST_JUMP", first_jump)
    monkeypatch.setattr(contagion, "_STEPS_BETWEEN_JUMPS", 1 if first_jump == 0 else 20)
    for seed in range(150):
        network = random_network(seed, covers=[1.0, 1.0, 0.99, 0.6])
        np.testing.assert_allclose(liabilities(*network), oracles.iteration(*network), rtol=1e-8, atol=1e-7)


def test_the_papers_linear_solvers_agree_where_the_fixed_point_is_unique():
    for seed in range(50):
        unlimited, limited = random_network(seed, [0.9999, 0.7], limited=False), random_network(seed, [0.3])
        np.testing.assert_allclose(liabilities(*unlimited), oracles.solves_from_below(*unlimited), rtol=1e-8, atol=1e-7)
        np.testing.assert_allclose(liabilities(*limited), oracles.solves_from_above(*limited), rtol=1e-8, atol=1e-7)


def test_without_a_shock_a_spiral_owes_nothing_though_the_greatest_fixed_point_does():
    spiral = contracts_of((0, 2, 1, 0, 10), (2, 1, 1, 0, 11), (1, 0, 1, 0, 11))
    assert liabilities(spiral, np.zeros(3)).tolist() == [0, 0, 0]
    assert oracles.solves_from_above(spiral, np.zeros(3)).tolist() == [10, 10, 10]


@pytest.mark.slow
def test_a_cent_climbs_a_spiral_to_its_first_limit():
    spiral = contracts_of((0, 2, 1, 0, 1e14), (2, 1, 1, 0, 2e14), (1, 0, 1, 0, 2e14))
    np.testing.assert_allclose(liabilities(spiral, np.array([1.0, 0, 0])), [1e14] * 3, rtol=1e-12)


def test_an_unlimited_cycle_has_no_solution_only_once_a_loss_enters_it():
    cycle = contracts_of(
        (3, 0, 1, 0, np.inf),
        (0, 1, 0.3, 100, np.inf),
        (0, 2, 0.7, 100, np.inf),
        (1, 0, 1, 0, np.inf),
        (2, 0, 1, 0, np.inf),
    )
    assert liabilities(cycle, np.array([0, 0, 0, 100.0])).tolist() == [100, 0, 0, 0, 0]
    with pytest.raises(EndlessSpiralError) as refusal:
        liabilities(cycle, np.array([0, 0, 0, 101.0]))
    assert refusal.value.firms == [0, 1, 2]


@pytest.mark.parametrize(
    "costs", [DefaultCosts(), DefaultCosts(on_equity=0.3, on_receipts=0.1), DefaultCosts(on_equity=1, on_receipts=1)]
)
def test_clearing_agrees_with_plain_iteration_and_conserves_cents(costs):
    for seed in range(100):
        random = np.random.default_rng(seed)
        debtor, amount = random.integers(0, 6, 14), random.integers(1, 10**9, 14)
        collateral = random.integers(0, 10**8, 14) * random.integers(0, 2, 14)
        equity = np.bincount(debtor, collateral, 6).astype(int) + random.integers(0, 10**9, 6) * random.integers(
            0, 2, 6
        )
        debts = Debts(debtor, (debtor + random.integers(1, 6, 14)) % 6, amount, collateral)
        cleared = clear(debts, equity, costs)
        np.testing.assert_allclose(cleared.paid, oracles.clearing(debts, equity, costs), atol=100)
        left = (
            equity + np.bincount(debts.creditor, cleared.paid, 6) - np.bincount(debtor, cleared.paid, 6) - cleared.cost
        )
        assert (left >= 0).all() and (left[cleared.defaulted] < 20).all()


def test_the_spectral_radius_is_that_of_the_line_graph():
    for seed in range(30):
        contracts, shocks = random_network(seed, [1.0, 0.5])
        feeds, share, _, _ = oracles.line_graph(contracts, shocks)
        expected = np.abs(np.linalg.eigvals(share[:, None] * feeds)).max()
        assert spirals.spectral_radius(contracts, len(shocks)) == pytest.approx(expected, abs=1e-6)


def test_a_cycle_counts_only_if_it_can_pass_everything_on_at_once():
    halves = [(0, 1, 0.5, 0, 10), (0, 2, 0.5, 0, 10), (1, 0, 1, 0, 10), (2, 0, 1, 0, 10), (3, 0, 1, 0, 10)]
    assert spirals.recirculating(contracts_of(*halves), 4, 1.0).tolist() == [True, True, True, False]
    assert not spirals.recirculating(contracts_of((0, 1, 0.5, 10, 10), *halves[1:]), 4, 0.95).any()
