import attrs
import numpy as np
import pytest

from eventsim.errors import SettingError
from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from eventsim.insurance.development import prediction_errors, tails
from eventsim.insurance.development.bootstraps import bootstrap_of
from eventsim.insurance.development.chain_ladder import Selection, chain_ladder
from eventsim.insurance.development.re_reserving import ReReserving
from eventsim.insurance.development.reserving import Reserving
from eventsim.insurance.development.run_off_chance import RunOffChance
from tests.development.triangles import SMALL, of_rows, scenario_of, valuation_of
from tests.helpers import reference

PATHS = np.arange(2**14)
ORDINARY = (
    [1510, 2730, 3290, 3580, 3690, 3720],
    [1620, 2860, 3510, 3770, 3900],
    [1580, 2990, 3560, 3890],
    [1790, 3120, 3830],
    [1850, 3410],
    [2010],
)
PREMIUMS = {str(2020 + at): 5200 + 300 * at for at in range(6)}
SELECTIONS = {
    "none": {},
    "exclude": {"exclude": {"2022": [1]}},
    "last": {"last": 3},
    "factors": {"factors": {"2": 1.3}},
    "tail": {"tail": {"factor": 1.1, "years": 3}},
    "fitted tail": {"tail": {}},
    "booked": {"booked": 9000},
    "bornhuetter": {"method": "bornhuetter_ferguson", "loss_ratio": 0.9, "premiums": PREMIUMS},
    "cape cod": {"method": "cape_cod", "premiums": PREMIUMS, "chain_ladder_until": 2022},
}


def scenario(document):
    return studies.from_source(document, {}, Models()).scenario


def results(chance, paths=PATHS):
    """Each path's payments, and its ultimate after the first year."""
    valuation, payments = chance.bootstrap.valuation, chance.run_off(paths).payments
    first = payments[: valuation.experience.steps_a_year]
    reserves = ReReserving(valuation, valuation.scale).reserves(list(first))
    return payments.sum(axis=(0, 1)), first.sum(axis=(0, 1)) + reserves.sum(axis=0)


def formulas(valuation):
    triangle, development = valuation.developing, valuation.development
    both = prediction_errors.to_ultimate(triangle, development), prediction_errors.by_period(triangle, development)[0]
    return [each.total**0.5 * valuation.scale for each in both]


@pytest.mark.parametrize("uncertainty", ["mack", "odp", "calibrated"])
@pytest.mark.parametrize("name", SELECTIONS)
def test_under_every_selection_the_payments_average_the_reserve(name, uncertainty):
    found = scenario(scenario_of(ORDINARY, uncertainty=uncertainty, **SELECTIONS[name]))
    valuation, (paid, after_a_year) = found.valuations["a"], results(found.chances["a"])
    assert paid.mean() == pytest.approx(valuation.reserves.sum(), rel=0.003)
    assert ReReserving(valuation, valuation.scale).reserves([])[:, 0] == pytest.approx(valuation.reserves, abs=1)
    if uncertainty == "mack":
        assert paid.std() == pytest.approx(formulas(valuation)[0], rel=0.005)
    if uncertainty == "mack" and name not in ("last", "bornhuetter", "cape cod"):
        assert after_a_year.std() == pytest.approx(formulas(valuation)[1], rel=0.005)


@pytest.mark.parametrize(
    ("keys", "selection"),
    [
        ({}, Selection()),
        ({"exclude": {"2022": [1]}, "last": 4}, Selection(excluded=[(2, 0)], last=4)),
        ({"exclude": {"2021": [2]}, "last": 3}, Selection(excluded=[(1, 1)], last=3)),
        (SELECTIONS["bornhuetter"], Selection()),
        (SELECTIONS["cape cod"], Selection()),
    ],
)
def test_reserving_again_is_the_same_method_on_the_longer_triangle(keys, selection):
    found = scenario(scenario_of(ORDINARY, **keys))
    valuation, payments = found.valuations["a"], found.chances["a"].run_off(np.arange(3)).payments
    for years, path in np.ndindex(5, 3):
        rows = [[100.0 * amount for amount in row] for row in ORDINARY]
        for year, (origin, row) in ((year, each) for year in range(years) for each in enumerate(rows)):
            row += [row[-1] + payments[year, origin, path]] * (len(row) < 6)
        afresh = attrs.evolve(valuation_of(rows, selection), expected_claims=valuation.expected_claims)
        again = ReReserving(valuation, 1.0).reserves(list(payments[:years]))
        assert again[:, path if years else 0] == pytest.approx(afresh.method_reserves, abs=1e-4)


def test_a_selected_factor_is_no_noise_to_the_poisson_bootstrap():
    scenarios = (scenario(scenario_of(ORDINARY, uncertainty="odp", factors=own)) for own in ({}, {"1": 2.5}))
    plain, selected = (each.chances["a"].bootstrap.scale for each in scenarios)
    assert plain == selected


def test_figures_in_other_units_are_doubted_and_later_premiums_are_not():
    def warnings(**keys):
        return " ".join(scenario(scenario_of(ORDINARY, **keys)).warnings())

    assert warnings(**SELECTIONS["bornhuetter"], as_at=2023) == warnings(booked=6000) == ""
    assert "Check that it is a fraction" in warnings(**SELECTIONS["bornhuetter"] | {"loss_ratio": 72})
    assert "times the method's reserve" in warnings(booked=5_000_000)


def test_the_calendar_shock_alone_has_its_closed_form():
    steady = ([100, 200, 300], [200, 400, 600], [300, 600], [400])
    calibration = {"calendar_volatility": 0.2}
    paid, _ = results(scenario(scenario_of(steady, calibration=calibration)).chances["a"])
    first, second = 70_000, 40_000
    variance = (first**2 + 2 * first * second) * 0.04 + second**2 * (1.04**2 - 1)
    assert (paid.mean(), paid.std()) == pytest.approx((first + second, variance**0.5), rel=0.003)


def test_an_origin_that_has_paid_nothing_has_a_range_under_bornhuetter_ferguson():
    found = scenario(scenario_of((*ORDINARY[:-1], [0]), uncertainty="mack", **SELECTIONS["bornhuetter"]))
    youngest, valuation = found.chances["a"].run_off(PATHS).payments[:, -1].sum(axis=0), found.valuations["a"]
    expected = 670_000 * 0.9 * (1 - 1 / valuation.development.to_ultimate[0])
    assert youngest.mean() == pytest.approx(expected, rel=0.003) and youngest.std() > 0.03 * expected


def test_a_tail_in_several_steps_keeps_its_factor_and_macks_error():
    triangle = of_rows(*SMALL)
    plain = chain_ladder(triangle, Selection())
    whole, split = (tails.with_tail(plain, 1.3, 0.05, 2, shares) for shares in ([1], [0.5, 0.3, 0.2]))
    assert np.diff(split.projected(triangle)[0, 3:]) == pytest.approx(231 * 0.3 * np.array([0.5, 0.3, 0.2]))
    assert prediction_errors.to_ultimate(triangle, split).total == pytest.approx(
        prediction_errors.to_ultimate(triangle, whole).total
    )
    assert tails.continued_errors(plain, plain.factors[1]) == pytest.approx(
        (plain.factor_variances[1] ** 0.5, plain.variances[1] ** 0.5)
    )
    assert tails.fitted_shares(1 + 0.001 * 0.5 ** np.arange(4), 30) == pytest.approx(
        [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64, 1 / 64], rel=1e-3
    )


@pytest.mark.parametrize("uncertainty", ["mack", "odp", "calibrated"])
def test_a_path_is_the_same_alone_or_among_others(uncertainty):
    keys = SELECTIONS["cape cod"] | SELECTIONS["fitted tail"]
    chance = scenario(scenario_of(ORDINARY, uncertainty=uncertainty, **keys)).chances["a"]
    assert (chance.run_off(np.array([37])).payments[..., 0] == chance.run_off(np.arange(99)).payments[..., 37]).all()


@pytest.mark.parametrize("sampling", ["sobol", "random"])
@pytest.mark.parametrize("correlation", [0, 0.5, -0.5, 1])
def test_a_copula_ties_both_horizons_and_leaves_each_class_as_it_was(correlation, sampling):
    ties = {"both": {"copula": "gaussian", "correlation": correlation, "between": ["a.reserves", "b.reserves"]}}
    document = scenario_of(ORDINARY, uncertainty="mack", at_the_top={"dependence": ties, "sampling": sampling})
    document["classes"]["b"] = document["classes"]["a"]
    found = scenario(document)
    for a, b, error in zip(*map(results, found.chances.values()), formulas(found.valuations["a"]), strict=True):
        assert np.corrcoef(a, b)[0, 1] == pytest.approx(correlation, abs=0.025)
        assert (a.std(), b.std()) == pytest.approx((error, error), rel=0.02)


def test_sobol_points_steady_the_mean_and_the_tail():
    def spread(sampling):
        seeded = (scenario_of(ORDINARY, at_the_top={"seed": seed, "sampling": sampling}) for seed in range(12))
        paid = np.array([results(scenario(each).chances["a"], PATHS[:4096])[0] for each in seeded])
        return np.array([paid.mean(axis=1).std(), np.quantile(paid, 0.95, axis=1).std()])

    assert (spread("sobol") < spread("random") / 2).all()


@pytest.mark.parametrize("uncertainty", ["mack", "odp", "calibrated"])
def test_awkward_triangles_give_numbers_or_a_reason(uncertainty):
    random, answered = np.random.default_rng(5), 0
    for _ in range(60):
        movements = random.integers(-30, 100, (5, 5)) * (random.random((5, 5)) < 0.7) * 100
        rows = [row[: 5 - at].tolist() for at, row in enumerate(np.cumsum(movements, axis=1))]
        try:
            bootstrap = bootstrap_of(Reserving(triangle=None, uncertainty=uncertainty), valuation_of(rows))
        except SettingError:
            continue
        assert np.isfinite(results(RunOffChance(bootstrap, "a", 0, {}, True), PATHS[:200])).all()
        answered += 1
    assert answered >= 45


@pytest.mark.slow
def test_taylor_and_ashes_bootstraps_give_the_published_errors():
    table = {"file": str(reference("triangles/taylor_ashe.csv"))}
    classes = {name: {"triangle": table, "uncertainty": name} for name in ("mack", "odp")}
    chances = scenario({"model": "reserve", "classes": classes}).chances
    mack, odp = (np.std(results(chances[name], np.arange(100_000)), axis=1) / 100 for name in classes)
    assert mack == pytest.approx([2_447_094.86, 1_778_967.66], rel=0.02)
    assert odp[0] == pytest.approx(2_945_646, rel=0.03)
