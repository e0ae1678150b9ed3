-- Each insurer's catastrophe exposure at each year's end. Claims paid since its policies were bound can leave an
-- insurer above its limit.
-- insurer: The insurer's number.
-- territory: The territory.
-- aggregate: Sum insured in force. A layer counts as the ground-up value that would have the same 1-in-200 loss.
-- pml: The aggregate times the insurer's view of the 1-in-200 damage.
-- net_pml: The PML less what the insurer's reinsurance would pay.
-- pml_limit: The largest net PML that its closing capital allows; NULL for no limit.
-- utilisation: Net PML over its limit; NULL without a limit or without capital.
-- tail_ratio: The 1-in-500 loss over the 1-in-200 loss, if the scenario tests it.
-- tail_passed: Whether the tail ratio is within its limit.
-- order: path, year, insurer, territory
SELECT
    run, path, day // 360 + 1 AS year, insurer_id AS insurer, territory, aggregate, pml, net_pml, pml_limit,
    net_pml::DOUBLE / nullif(pml_limit, 0)::DOUBLE AS utilisation,
    loss_500::DOUBLE / nullif(loss_200, 0)::DOUBLE AS tail_ratio, passed AS tail_passed
FROM exposure_reported LEFT JOIN tail_tested USING (run, path, day, insurer_id, territory)
