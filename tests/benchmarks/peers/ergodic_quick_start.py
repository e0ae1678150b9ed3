"""Prints how many company-years a second ergodic-insurance simulates through its quick-start call."""

import time

from ergodic_insurance import run_analysis

started = time.perf_counter()
results = run_analysis(
    initial_assets=10_000_000, loss_frequency=2.85, loss_severity_mean=40_000, n_simulations=10, time_horizon=50, seed=1
)
print(2 * 10 * 50 / (time.perf_counter() - started))  # insured and uninsured
