from gemact.lossmodel import Frequency, Layer, LossModel, PolicyStructure, Severity

layers = [Layer(), Layer(cover=2e6, deductible=250e3), Layer(share=0.2), Layer(aggr_cover=3e6, aggr_deductible=3.5e6)]
model = LossModel(
    frequency=Frequency(dist="nbinom", par={"n": 25, "p": 0.5}),
    severity=Severity(dist="genpareto", par={"c": 1 / 1.8, "scale": 25e3 / 1.8, "loc": 25e3}),
    policystructure=PolicyStructure(layers=layers),
    aggr_loss_dist_method="mc",
    n_sim=100_000,
    random_state=1,
)
print([(model.mean(idx=at), model.ppf(0.995, idx=at)) for at in range(len(layers))])
