-- What a target return is solved from: the gross loss of each year.
-- key: target_return
SELECT
    years, scenario ->> 'capital' AS capital, scenario ->> 'technical_premium' AS technical_premium,
    (SELECT list(net::DOUBLE) FROM programme_year_closed WHERE programme = 'gross') AS amounts
FROM treaty_settings JOIN eras USING (run) WHERE target_return IS NOT NULL AND amounts IS NOT NULL
