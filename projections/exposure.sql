-- Catastrophe exposure at each year end. Claims since binding can leave an insurer above its limit.
-- model: market
-- insurer: Its number.
-- territory: The territory.
-- aggregate: Sum insured in force.
-- pml: The aggregate times the insurer's view of the 1-in-200 damage.
-- pml_limit: The largest PML that its closing capital allows; NULL for no limit.
-- utilisation: PML over its limit; NULL without a limit or without capital.
-- order: path, year, insurer, territory
SELECT
    run, path, day // 360 + 1 AS year, insurer_id AS insurer, territory, aggregate, pml, pml_limit,
    pml::DOUBLE / nullif(pml_limit, 0)::DOUBLE AS utilisation
FROM exposure_reported
