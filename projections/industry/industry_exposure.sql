-- Each insurer's exposure to each catastrophe peril, year by year.
-- insurer: Its number.
-- risk_model: Its risk model; `true` if it has none.
-- peril: The peril.
-- exposure: The value insured in the peril's reach.
-- modelled_claims: The year's claims from it, in the insurer's view.
-- gross_pml: Its probable maximum loss, in that view, at the capital's return period.
-- net_pml: That, less its cover.
-- order: path, year, insurer, peril
-- record: all
SELECT run, path, day // 360 + 1 AS year, insurer_id AS insurer, risk_model, peril, exposure, modelled_claims, gross_pml, net_pml
FROM exposure_measured
