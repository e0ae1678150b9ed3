-- What technical premiums are calibrated to: each quoted layer, with its recoveries and the settings of its run.
-- key: calibrated_to
WITH paid AS (
    SELECT programme, treaty, list(present_value::DOUBLE) AS amounts, fsum(reinstatement_rate) AS rates
    FROM {{ present_recoveries() }} ANTI JOIN search_candidates USING (programme) GROUP BY programme, treaty
),
settled AS (SELECT programme, treaty, avg(premium) AS settled FROM premium_settled GROUP BY programme, treaty)
SELECT
    programme, treaty, type, share, "limit"::DOUBLE AS "limit", terms, coalesce(amounts, []) AS amounts,
    coalesce((terms ->> 'premium')::DOUBLE, settled) AS quoted,
    paths AS years, coalesce(rates, 0) / paths AS reinstatement_rate,
    eras.scenario ->> 'capital' AS capital, eras.scenario ->> 'technical_premium' AS technical_premium,
    (SELECT parameter FROM premium_principle) AS parameter,
    (SELECT map(list(class), list(premium::DOUBLE)) FROM class_premiums) AS gross_premiums
FROM treaty_terms JOIN eras USING (run) JOIN runs USING (run)
LEFT JOIN paid USING (programme, treaty) LEFT JOIN settled USING (programme, treaty)
WHERE list_contains((eras.scenario -> '$.technical_premium.calibrated_to')::VARCHAR[], programme)
    AND type NOT IN ('quota_share', 'surplus') AND NOT json_exists(terms, 'swing') AND quoted > 0
ORDER BY programme, treaty
