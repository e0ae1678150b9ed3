"""How often the intervals of a fit hold the truth, in 300 trials."""

import numpy as np
import pytest
from scipy import stats

from eventsim.fitting import counts, families, sizes
from tests.fitting.test_fit import LIMIT, THRESHOLD, TRUTHS, drawn

CODE = [f"eventsim/fitting/{name}.py" for name in ("counts", "estimates", "families", "sizes")]


@pytest.mark.parametrize("name", TRUTHS)
def test_the_intervals_cover_and_the_test_of_the_tail_keeps_its_level(name):
    truth, held, rejected = TRUTHS[name][0], [], 0
    for seed in range(300):
        seen = (amounts := drawn(name, seed, 800))[amounts > THRESHOLD]
        sample = sizes.Sample(seen, np.full(len(seen), THRESHOLD), seen >= LIMIT, THRESHOLD)
        fit = sizes.fitted(sample, name, families.families(seen, THRESHOLD)[name])
        found = fit.estimate.columns()
        held.append([found[f"{key}_low"] <= value <= found[f"{key}_high"] for key, value in truth.items()])
        rejected += fit.tail_p_value < 0.05
    print(name, np.sum(held, 0), rejected)
    # The binomial's 99.9% range, for 300 at 95%.
    assert all(271 <= each <= 296 for each in np.sum(held, 0)) and 4 <= rejected <= 29


def test_the_interval_of_a_count_covers():
    exposures, held = 1.04 ** np.arange(-39.0, 1), 0
    for seed in range(300):
        seen = stats.nbinom(5, 5 / (5 + 20 * exposures)).rvs(random_state=seed)
        found = counts.ranked(seen, exposures)[0].estimate.columns()
        held += found["mean_low"] <= 20 <= found["mean_high"]
    print("count", held)
    assert 271 <= held <= 296
