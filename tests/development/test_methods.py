import numpy as np
import polars as pl
import pytest

from eventsim.errors import SettingError
from eventsim.insurance.development import prediction_errors
from eventsim.insurance.development.chain_ladder import Selection, chain_ladder
from eventsim.insurance.development.expected_claims import bornhuetter_ferguson, cape_cod_loss_ratio
from eventsim.insurance.development.over_dispersed_poisson import over_dispersed_poisson
from eventsim.insurance.development.tails import fitted_tail, with_tail
from eventsim.insurance.development.triangle import Triangle
from tests.development.triangles import SMALL, of_rows
from tests.helpers import reference

ALL = Selection()


def of_table(table, column="amount"):
    return of_rows(*table.sort("origin", "development").group_by("origin", maintain_order=True).agg(column)[column])


def published(name):
    return pl.read_csv(reference(f"triangles/{name}.csv"))


def figures(triangle, development):
    mack, periods = (
        each(triangle, development) for each in (prediction_errors.to_ultimate, prediction_errors.by_period)
    )
    assert sum(each.total for each in periods) == pytest.approx(mack.total, rel=1e-7, abs=1e-6)
    assert sum(each.by_origin for each in periods) == pytest.approx(mack.by_origin, rel=1e-7, abs=1e-6)
    return development.reserves(triangle).sum(), mack.total**0.5, periods[0].total ** 0.5


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("raa", (52_135.23, 26_909.01, 25_181.95)),
        ("taylor_ashe", (18_680_855.61, 2_447_094.86, 1_778_967.66)),
        ("mortgage", (14_546_730.14, 3_728_870.24, 3_105_043.11)),
        ("merz_wuthrich_2008", (2_237_826.11, 108_401.39, 81_080.55)),
    ],
)
def test_the_reserve_and_its_two_errors_on_published_triangles(name, expected):
    triangle = of_table(published(name))
    assert figures(triangle, chain_ladder(triangle, ALL)) == pytest.approx(expected, abs=0.005)


def test_the_mortgage_triangle_with_macks_tail():
    triangle = of_table(published("mortgage"))
    development = with_tail(chain_ladder(triangle, ALL), 1.05, error=0.02, sigma=71)
    assert figures(triangle, development)[:2] == pytest.approx((16_875_554.55, 4_053_667.67), abs=0.005)


@pytest.mark.parametrize(
    ("selection", "factors"),
    [
        (ALL, [2, 1.16, 1.05]),
        (Selection(excluded=[(1, 0)]), [5 / 3, 1.16, 1.05]),
        (Selection(last=2), [2, 1.16, 1.05]),
        (Selection(last=2, excluded=[(1, 0)]), [1.5, 1.16, 1.05]),
        (Selection(factors={1: 1.3}), [2, 1.3, 1.05]),
    ],
)
def test_selections_give_the_factors_worked_by_hand(selection, factors):
    triangle = of_rows(*SMALL)
    development = chain_ladder(triangle, selection)
    assert development.factors == pytest.approx(factors)
    assert development.reserves(triangle)[-1] == pytest.approx(50 * np.prod(factors) - 50)


def test_a_zero_counts_in_the_factor_and_a_missing_cell_does_not():
    rest = ([100, 200], [100, 300], [10])
    assert chain_ladder(of_rows([0, 100], *rest), ALL).factors == pytest.approx([3])
    assert chain_ladder(of_rows([None, 100], *rest), ALL).factors == pytest.approx([2.5])


def test_flat_late_columns_add_nothing():
    short = of_rows([100, 200], [100, 300], [200, 300], [100, 250], [50])
    long = of_rows([100, 200, 200, 200, 200], [100, 300, 300, 300], [200, 300, 300], [100, 250], [50])
    assert figures(long, chain_ladder(long, ALL)) == pytest.approx(figures(short, chain_ladder(short, ALL)))


@pytest.mark.parametrize(
    ("rows", "selection", "words"),
    [
        (([0, 5, 6], [0, 4, 7], [3]), ALL, "no factor from development 1 to 2, since the amounts .* add up to 0"),
        (([0, 5, 6], [0, 4, 7], [0]), ALL, "no factor from development 1 to 2"),
        (SMALL, Selection(excluded=[(0, 2)]), "no factor from development 3 to 4, since it has no ratio"),
        (SMALL, Selection(excluded=[(3, 0)]), "ratio of 2023 from development 1 to 2, which the triangle lacks"),
        (SMALL, Selection(factors={3: 1.1}), "beyond the triangle"),
        (([1, 2], [1]), ALL, "no development step with two link ratios"),
        (([1, 2], [None], [1]), ALL, "no amount for the origin 2021"),
    ],
)
def test_what_has_no_answer_gets_its_reason(rows, selection, words):
    with pytest.raises(SettingError, match=words):
        chain_ladder(of_rows(*rows), selection)


def test_any_triangle_gives_finite_figures_that_add_up_or_a_reason():
    chance, answered = np.random.default_rng(1), 0
    for _ in range(300):
        origins, ages = chance.integers(3, 9, 2)
        movements = chance.choice([-30, 0, 0, 10, 45, 200], (origins, ages))
        cells = np.where(chance.random(movements.shape) < 0.05, np.nan, movements.cumsum(axis=1))
        try:
            triangle = of_rows(*(row[: origins - at] for at, row in enumerate(cells)))
            development = with_tail(chain_ladder(triangle, ALL), 1.02, error=0.01, sigma=2)
        except SettingError:
            continue
        answered += 1
        assert np.isfinite(figures(triangle, development)).all()
    assert answered > 150


def test_the_one_year_error_is_that_of_reserving_again():
    """With more origins than ages, so that every step has a variance of its own."""
    chance, factors, sigmas = np.random.default_rng(2), [2, 1.3, 1.1], [3, 2, 1]
    square = np.full((7, 4), 10_000.0)
    for step, (factor, sigma) in enumerate(zip(factors, sigmas, strict=True)):
        square[:, step + 1] = chance.normal(square[:, step] * factor, sigma * square[:, step] ** 0.5)
    triangle = of_rows(*(row[: 7 - at] for at, row in enumerate(square)))
    today, ultimates = chain_ladder(triangle, ALL), []
    for _ in range(3000):
        true, cells = chance.normal(today.factors, today.factor_variances**0.5), triangle.cumulative.copy()
        for origin, step in ((4, 2), (5, 1), (6, 0)):
            start = cells[origin, step]
            cells[origin, step + 1] = chance.normal(start * true[step], (today.variances[step] * start) ** 0.5)
        later = Triangle(triangle.origins, cells)
        ultimates.append(chain_ladder(later, ALL).projected(later)[:, -1])
    first = prediction_errors.by_period(triangle, today)[0]
    three_errors = 3 / (2 * len(ultimates)) ** 0.5
    assert np.sum(ultimates, axis=1).std() == pytest.approx(first.total**0.5, rel=three_errors)
    assert np.std(ultimates, axis=0)[4:] == pytest.approx(first.by_origin[4:] ** 0.5, rel=three_errors)


def test_a_fitted_tail_continues_a_geometric_decay():
    factors = 1 + 0.5 ** np.arange(1, 60)
    assert fitted_tail(factors[:6]) == pytest.approx(factors[6:].prod())
    for hopeless, words in (([1.5, 1, 0.9], "fewer than two"), ([1.1, 1.2], "do not fall")):
        with pytest.raises(SettingError, match=words):
            fitted_tail(np.array(hopeless))


def test_the_methods_agree_where_the_premiums_follow_the_chain_ladder():
    triangle = of_rows(*SMALL)
    development = chain_ladder(triangle, ALL)
    ultimates = development.projected(triangle)[:, -1]
    assert cape_cod_loss_ratio(triangle, development, ultimates / 0.7) == pytest.approx(0.7)
    assert bornhuetter_ferguson(triangle, development, ultimates) == pytest.approx(development.reserves(triangle))


def test_the_premium_methods_refuse_what_gives_no_loss_ratio():
    triangle = of_rows(*SMALL)
    with pytest.raises(SettingError, match="finds no loss ratio"):
        cape_cod_loss_ratio(triangle, chain_ladder(triangle, ALL), np.zeros(4))
    with pytest.raises(SettingError, match="take 2023 to 0"):
        bornhuetter_ferguson(triangle, chain_ladder(triangle, Selection(factors={0: 0})), np.ones(4))


@pytest.mark.parametrize(
    ("last", "on_a_loss_ratio", "cape_cod", "tail"),
    [(None, 29_466_196.10, 27_322_960.46, 1.00025719), (3, 28_951_495.12, 26_822_142.32, 1.00026819)],
)
def test_friedlands_reported_claims_against_chainladder_python(last, on_a_loss_ratio, cape_cod, tail):
    """Its figures are from version 0.10.1, with `apriori=0.75`, and with no trend or decay."""
    table = published("friedland_us_auto")
    triangle, premiums = of_table(table, "reported"), of_table(table, "earned_premium").latest
    development = chain_ladder(triangle, Selection(last=last))
    ratios = 0.75, cape_cod_loss_ratio(triangle, development, premiums)
    reserves = [bornhuetter_ferguson(triangle, development, ratio * premiums).sum() for ratio in ratios]
    assert reserves == pytest.approx([on_a_loss_ratio, cape_cod], abs=0.005)
    assert fitted_tail(development.factors) == pytest.approx(tail, abs=5e-9)


def test_the_over_dispersed_poisson_scale_of_taylor_and_ashe():
    triangle = of_table(published("taylor_ashe"))
    assert over_dispersed_poisson(triangle, chain_ladder(triangle, ALL)).scale == pytest.approx(52_601.36, abs=0.005)


def test_the_poisson_fit_keeps_the_totals_of_each_origin_and_age_and_passes_over_flat_columns():
    triangle = of_rows([100, 200, 220, 231, 231], [100, 300, 360, 370], [200, 300, 340], [50, 90], [70])
    narrower = Triangle(triangle.origins, triangle.cumulative[:, :-1])
    fit, other = (over_dispersed_poisson(each, chain_ladder(each, ALL)) for each in (triangle, narrower))
    assert np.nansum(fit.movements, axis=1) == pytest.approx(triangle.latest)
    assert np.nansum(fit.movements, axis=0) == pytest.approx([520, 440, 120, 21, 0])
    assert fit.scale == pytest.approx(other.scale)


def test_every_schedule_p_triangle_gives_finite_figures_or_a_reason():
    known = published("schedule_p_1988_1997").filter(pl.col("origin") + pl.col("development") <= 1998)
    positive = 0
    for table in known.partition_by("line", "group"):
        triangle, is_positive = of_table(table, "paid"), table["paid"].min() > 0
        try:
            development = chain_ladder(triangle, ALL)
            found = *figures(triangle, development), over_dispersed_poisson(triangle, development).scale
        except SettingError:
            assert not is_positive
        else:
            assert np.isfinite(found).all()
            positive += is_positive
    assert positive == 354
