-- What each treaty is priced from: its terms, its recoveries, and the settings of its run.
WITH paid AS (
    SELECT programme, treaty, list(present_value::DOUBLE) AS amounts, fsum(reinstatement_rate) AS rates
    FROM {{ present_recoveries() }} GROUP BY programme, treaty
),
settled AS (SELECT programme, treaty, avg(premium) AS settled FROM premium_settled GROUP BY programme, treaty)
SELECT
    programme, treaty, type, priority, share, "limit"::DOUBLE AS "limit", terms, settled, coalesce(amounts, []) AS amounts,
    paths AS years, coalesce(rates, 0) / paths AS reinstatement_rate,
    eras.scenario ->> 'capital' AS capital, eras.scenario ->> 'technical_premium' AS technical_premium,
    (SELECT parameter FROM premium_principle) AS parameter,
    (SELECT max(parameter) FROM fitted_quotes) AS fitted_parameter,
    (SELECT map(list(market), list(multiple)) FROM (SELECT DISTINCT market, multiple FROM fitted_quotes WHERE market IS NOT NULL)) AS multiples,
    (SELECT map(list(class), list(premium::DOUBLE)) FROM class_premiums) AS gross_premiums
FROM treaty_terms JOIN eras USING (run) JOIN runs USING (run)
LEFT JOIN paid USING (programme, treaty) LEFT JOIN settled USING (programme, treaty)
ORDER BY programme, priority, treaty
