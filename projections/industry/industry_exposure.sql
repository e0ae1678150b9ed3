-- Each insurer's exposure to each catastrophe peril, year by year.
-- insurer: The insurer's number.
-- risk_model: Its risk model; `true` if it has none.
-- peril: The peril.
-- exposure: The insured value that the peril can reach.
-- modelled_claims: The expected claims a year from the peril, in the insurer's view.
-- gross_pml: The probable maximum loss in the insurer's view, at the return period used for capital.
-- net_pml: The gross PML, less what the insurer's cover would pay.
-- order: path, year, insurer, peril
-- record: all
SELECT run, path, day // 360 + 1 AS year, insurer_id AS insurer, risk_model, peril, exposure, modelled_claims, gross_pml, net_pml
FROM exposure_measured
