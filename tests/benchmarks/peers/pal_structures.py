import numpy as np
from pal import config, distributions
from pal.contracts import XoL
from pal.frequency_severity import FrequencySeverityModel

config.n_sims = 100_000
claims = FrequencySeverityModel(distributions.NegBinomial(25, 0.5), distributions.Pareto(1.8, 25_000)).generate()
gross = claims.aggregate().values
per_risk = XoL("per risk", 2e6, 250e3, 0).apply(claims).recoveries.aggregate().values
quota = (claims * 0.2).aggregate().values
for net in (gross, gross - per_risk, gross - quota, gross - np.clip(gross - 3.5e6, 0, 3e6)):
    print(net.mean(), np.quantile(net, 0.995))
