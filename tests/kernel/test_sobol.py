"""Scrambled Sobol points: even within a scrambling, and independent between scramblings and purposes."""

import numpy as np
import pytest
from scipy import stats
from scipy.stats import qmc

from eventsim.kernel import sobol
from eventsim.kernel.draws import Draws
from eventsim.kernel.sobol import DIMENSIONS, SCRAMBLINGS, SobolPoints


def points(paths, purpose="a", seed=1):
    return SobolPoints(Draws.of(seed, purpose), np.asarray(paths))


def test_the_direction_numbers_give_the_points_that_scipy_gives():
    theirs = qmc.Sobol(DIMENSIONS, scramble=False, bits=32).random(1024)
    indices = np.arange(1024, dtype=np.uint64)
    in_gray_code = sobol._mirrored(indices ^ (indices >> np.uint64(1))) >> np.uint64(32)
    for dimension in range(DIMENSIONS):
        ours = sobol._mirrored(sobol._digits(in_gray_code, dimension)) / 2.0**64
        assert np.array_equal(ours, theirs[:, dimension])


@pytest.mark.parametrize("first", [0, 2**30])
@pytest.mark.parametrize("each", [16, 256])
def test_each_scrambling_has_one_point_in_every_cell(first, each):
    drawn = points(first + np.arange(SCRAMBLINGS * each))
    for scrambling in range(SCRAMBLINGS):
        own = [drawn.uniform(dimension)[scrambling::SCRAMBLINGS] for dimension in range(DIMENSIONS + 2)]
        assert all(len(set((uniforms * each).astype(int))) == each for uniforms in own)
        for columns in (2, 4, 8):
            assert len(set((own[0] * columns).astype(int) * each + (own[1] * each / columns).astype(int))) == each


def test_a_path_has_the_same_point_whichever_others_are_drawn():
    assert np.array_equal(points([70_001, 7]).uniform(2), points(np.arange(70_002)).uniform(2)[[70_001, 7]])


def test_one_path_is_uniform_and_independent_of_other_scramblings_and_dimensions():
    drawn = np.array([[points([0, 1, 5000], seed=seed).uniform(each) for each in (0, 1)] for seed in range(600)])
    columns = drawn.reshape(len(drawn), -1).T
    assert min(stats.kstest(each, "uniform").pvalue for each in columns) > 1e-3
    assert np.abs(np.corrcoef(columns) - np.eye(6)).max() < 4 / np.sqrt(600)


def test_two_purposes_are_no_more_correlated_than_random_draws_are():
    paths = np.arange(1024)
    scores = [np.corrcoef(*(points(paths, each, seed).uniform(0) for each in "ab"))[0, 1] * 32 for seed in range(300)]
    assert abs(np.mean(scores)) < 0.2 and 0.85 < np.std(scores) < 1.17
