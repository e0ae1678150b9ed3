"""Whether developed frequencies and layer costs are unbiased, on synthetic bordereaux of about 130 claims each."""

import numpy as np
import pytest

import eventsim
from eventsim.fitting import claims
from eventsim.inputs import studies
from eventsim.inputs.python_values import plain
from eventsim.models.treaty.burning_cost import BurningCost
from eventsim.stored.workspace import Workspace
from tests.fitting.bordereaux import FREQUENCY, LISTING, MINIMUM, bordereau, layer_cost
from tests.models.treaty.books import drawn, per_risk, scenario
from tests.validation.records import files

CODE = files(
    "eventsim/insurance/losses/claim_development.py",
    "eventsim/inputs/tables/layouts/valuations.py",
    "eventsim/models/treaty/burning_cost.py",
    "eventsim/fitting/claims.py",
    "tests/fitting/bordereaux.py",
)
ATTACHMENT, LIMIT = 500_000, 1_000_000


def assert_unbiased(name, found, truth):
    mean, error = np.mean(found) / truth - 1, np.std(found) / truth / np.sqrt(len(found))
    print(f"{name}: {mean:+.1%} ± {error:.1%} of {truth:,.0f}")
    assert abs(mean) < 3 * error


def burning_costs(tmp_path, listing):
    own = drawn(1, {"distribution": "empirical", "values": [1]}, experience=listing)
    workspace = Workspace(tmp_path / "runs.duckdb")
    document = plain(scenario({"a": own}, {"p": {"t": per_risk(LIMIT, ATTACHMENT)}}))
    book = studies.from_source(document, {}, workspace.models, workspace.read_run).scenario
    record = book.classes["a"].experience
    rows = list(BurningCost(book.ceding("p", range(0)), "t", {"a": record}, record.calendar.years).by_year())
    return [np.mean([each[key] for each in rows]) for key in ("developed", "on_level")]


@pytest.mark.parametrize("spread", [0, 0.3])
def test_developed_figures_are_unbiased_and_undeveloped_ones_are_warned_of(spread, tmp_path):
    counts, undeveloped_counts, costs, warned = [], [], [], 0
    for seed in range(5000, 5400):
        bordereau(seed, spread).write_csv("b.csv")
        listing = LISTING | {"file": "b.csv"}
        as_listed, developed = (claims.read(listing | more, 0, None, None, None) for more in ({}, {"develop": True}))
        for found, each in ((counts, developed.groups[None]), (undeveloped_counts, as_listed.groups[None])):
            found.append(each.counts(each.large).sum() / each.exposures.sum())
        costs.append(burning_costs(tmp_path, listing | {"develop": True}))
        warned += any("not developed" in each for each in as_listed.warnings)
    truth, (developed_costs, undeveloped_costs) = layer_cost(ATTACHMENT, LIMIT, spread), np.transpose(costs)
    print(f"Undeveloped: {np.mean(undeveloped_counts):.1f} claims, and {undeveloped_costs.mean() / truth - 1:+.1%}")
    assert_unbiased("Frequency", counts, FREQUENCY)
    assert_unbiased("Burning cost", developed_costs, truth)
    assert warned == len(counts) and undeveloped_costs.mean() < 0.85 * truth


def test_the_fitted_frequency_and_layer_cost_are_unbiased():
    counts, costs = [], []
    for seed in range(2000, 2100):
        settings = {"threshold": MINIMUM * 0.9999, "distribution": "pareto", "set": LISTING | {"develop": True}}
        fit = eventsim.fit(bordereau(seed), **settings)
        count, shape = fit.frequency["mean"][0], fit.scenario["classes"]["fitted"]["severity"]["shape"]
        counts.append(count)
        ends = np.array([ATTACHMENT, ATTACHMENT + LIMIT]) / MINIMUM
        costs.append(count * MINIMUM * np.diff(ends ** (1 - shape)).item() / (1 - shape))
    assert_unbiased("Fitted frequency", counts, FREQUENCY)
    assert_unbiased("Fitted layer cost", costs, layer_cost(ATTACHMENT, LIMIT))
