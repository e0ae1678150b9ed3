"""The book of treaty-search, in parts that fit in memory."""

import sys

import numpy as np
from pal import config, distributions
from pal.frequency_severity import FrequencySeverityModel

config.n_sims = 100_000
model = FrequencySeverityModel(distributions.NegBinomial(25, 0.5), distributions.Pareto(1.8, 25_000))
parts = range(round(int(sys.argv[1]) / config.n_sims))
gross = np.concatenate([np.minimum(model.generate(), 20e6).aggregate().values for _ in parts])
print(np.quantile(gross, 0.995) - gross.mean())
