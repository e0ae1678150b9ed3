from gemact.lossmodel import Frequency, Layer, LossModel, PolicyStructure, Severity

model = LossModel(
    frequency=Frequency(dist="poisson", par={"mu": 0.5}),
    severity=Severity(dist="pareto2", par={"min": 100, "scale": 100, "shape": 1.2}),
    policystructure=PolicyStructure(layers=Layer(cover=100, deductible=100, n_reinst=1, reinst_percentage=1)),
    aggr_loss_dist_method="fft",
    sev_discr_method="massdispersal",
    n_sev_discr_nodes=10_000,
    n_aggr_dist_nodes=2**17,
)
print(model.pure_premium_dist)
