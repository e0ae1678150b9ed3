-- Reported aggregates are the policies in force, and the PML follows from the insurer's view of the peril.
-- record: all
WITH in_force AS (
    SELECT path, insurer_id, territory, day // 360 * 360 + 359 AS day, sum(aggregate) AS aggregate
    FROM policy_bound GROUP BY ALL
),
perils AS (
    SELECT year, peril.key AS peril, peril.value AS terms, peril.value ->> 'territory' AS territory
    FROM (SELECT DISTINCT year, day FROM year_end) JOIN eras ON day BETWEEN first_day AND eras.last_day,
        json_each(scenario, '$.perils') AS peril
    WHERE (peril.value ->> 'kind') = 'catastrophe'
),
trended AS (
    SELECT
        *, 200 * (terms ->> '$.frequency.mean')::DOUBLE AS in_200_years,
        product(if(year > 1, 1 + coalesce((terms ->> 'trend')::DOUBLE, 0), 1)) OVER (PARTITION BY peril ORDER BY year) AS growth
    FROM perils
),
-- The 1-in-200 damage has a closed form for one Pareto peril. Any other view is taken as reported.
closed_form AS (
    SELECT
        year, territory, peril,
        least(
            1, (terms ->> 'largest_damage')::DOUBLE,
            (terms ->> '$.damage.minimum')::DOUBLE * pow(in_200_years * growth, 1 / (terms ->> '$.damage.shape')::DOUBLE)
        ) AS damage
    FROM trended
    QUALIFY count(*) OVER (PARTITION BY year, territory) = 1
        AND (terms ->> '$.damage.distribution') = 'pareto' AND in_200_years * growth > 1
),
moving AS (
    SELECT
        bool_or(growth <> 1)
            OR (count(DISTINCT terms) > count(DISTINCT peril) AND EXISTS (FROM average_asset_rated)) AS climate_moves
    FROM trended
),
factors AS (
    SELECT held.path, insurer, peril.key AS peril, peril.value::DOUBLE AS factor
    FROM eras, json_each(scenario, '$.risk_models') AS model, json_each(model.value, '$.perils') AS peril
    JOIN insurer_risk_models AS held ON risk_model = model.key WHERE first_day = 0
)
SELECT report.path, report.seq, 'Insurer ' || report.insurer_id || ' misreported its exposure.' AS detail
FROM exposure_reported AS report
LEFT JOIN in_force USING (path, insurer_id, territory, day)
JOIN insurers ON insurers.path = report.path AND insurer = report.insurer_id
JOIN insurer_terms AS era ON era.kind = insurers.kind AND report.day BETWEEN era.first_day AND era.last_day
LEFT JOIN closed_form ON closed_form.territory = report.territory
    AND closed_form.year = greatest(report.day // 360 + 1 - coalesce((terms ->> 'view_lag_years')::INTEGER, 0), 1)
LEFT JOIN factors ON factors.path = report.path AND factors.insurer = report.insurer_id AND factors.peril = closed_form.peril
WHERE report.aggregate <> coalesce(in_force.aggregate, 0) OR net_pml NOT BETWEEN 0 AND pml
    OR abs(pml - report.aggregate * pml_damage_fraction) > 0.006 + 1e-14 * pml::DOUBLE
    OR CASE
        -- A change of climate moves a kind's own figure too, by a ratio that is not worked out here.
        WHEN (terms ->> 'pml_damage_fraction') IS NOT NULL AND (SELECT climate_moves FROM moving) THEN false
        WHEN (terms ->> 'risk_models') IS NULL THEN abs(pml_damage_fraction - coalesce((terms ->> 'pml_damage_fraction')::DOUBLE, damage)) > 1e-8
        WHEN damage * greatest(factor, 1) < 1 THEN
            abs(pml_damage_fraction - least(coalesce((terms ->> 'pml_damage_fraction')::DOUBLE, damage) * coalesce(factor, 1), 1))
                > 1e-8 + 1e-7 * coalesce((terms ->> 'pml_damage_fraction')::DOUBLE, 0) / damage
    END
