"""The over-dispersed Poisson bootstrap of Taylor and Ashe's triangle, without reserving again."""

import chainladder

samples = chainladder.BootstrapODPSample(n_sims=100_000, random_state=1).fit_transform(
    chainladder.load_sample("genins")
)
print(float(chainladder.Chainladder().fit(samples).ibnr_.sum("origin").std()))
