import numpy as np
import pytest
from scipy import special, stats

from eventsim.insurance.frequencies import Binomial, Fixed, NegativeBinomial, Poisson
from eventsim.kernel import portable_math
from eventsim.kernel.batches import stable_order
from eventsim.kernel.draws import Draws

UNIFORMS = Draws.of(1, "test").at(np.arange(100_000)).uniform()


def test_the_generator_is_splitmix64():
    published = [6457827717110365317, 3203168211198807973, 9817491932198370423, 4593380528125082431]
    assert Draws(np.array([1234567], np.uint64)).at(np.arange(4)).keys.tolist() == published


def test_a_draw_depends_on_its_key_alone():
    assert Draws.of(1, "test").at(77).uniform() == UNIFORMS[77]
    others = [Draws.of(2, "test").at(77), Draws.of(1, "other").at(77), Draws.of(1, "test").at(77, 0)]
    assert len({UNIFORMS[77], *(each.uniform()[0] for each in others)}) == 4


def test_draws_are_uniform_and_independent_of_their_neighbours():
    assert stats.kstest(UNIFORMS, "uniform").pvalue > 0.001
    grid = Draws.of(1, "grid").at(np.arange(300)[:, None], np.arange(300)).uniform()
    upper = np.triu_indices(300, 1)
    for a, b in ((grid[1:], grid[:-1]), (grid[:, 1:], grid[:, :-1]), (grid[upper], grid.T[upper])):
        assert abs(np.corrcoef(a.ravel(), b.ravel())[0, 1]) < 4 / np.sqrt(a.size)


def test_portable_functions_agree_with_the_libraries():
    exponents = (UNIFORMS - 0.5) * 1300
    np.testing.assert_allclose(portable_math.exp(exponents), np.exp(exponents), rtol=1e-15)
    for values in (np.exp(exponents), UNIFORMS * 2):
        np.testing.assert_allclose(portable_math.log(values), np.log(values), rtol=1e-15)
    probabilities = np.concatenate([UNIFORMS, np.logspace(-300, -1, 500), 1 - np.logspace(-16, -1, 500)])
    np.testing.assert_allclose(portable_math.normal_quantile(probabilities), special.ndtri(probabilities), rtol=1e-14)


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        *((Poisson(mean=mean), stats.poisson(mean)) for mean in (1e-4, 0.5, 2, 25, 5000)),
        (NegativeBinomial(mean=25, variance=50), stats.nbinom(25, 0.5)),
        (NegativeBinomial(mean=0.5, variance=20), stats.nbinom(0.25 / 19.5, 0.025)),
        *(
            (Binomial(trials=n, probability=p), stats.binom(n, p))
            for n, p in ((10, 0.3), (3, 0.999), (2000, 0.5), (7, 1))
        ),
        (Fixed(count=3), stats.randint(3, 4)),
    ],
)
def test_counts_are_the_quantiles_of_their_distribution(ours, theirs):
    np.testing.assert_array_equal(ours.quantile(UNIFORMS[:5000]), theirs.ppf(UNIFORMS[:5000]))


@pytest.mark.parametrize("widths", [(3,), (13, 9), (50,), (5, 61), (62, 62), (30, 30, 30)])
def test_a_stable_order_is_that_of_a_plain_sort(widths):
    chance = np.random.default_rng(widths)
    keys = [chance.choice(chance.integers(-(2 ** (width - 1)), 2 ** (width - 1), 40), 3000) for width in widths]
    assert np.array_equal(stable_order(*keys), np.lexsort(keys[::-1]))
