-- What a target return is solved from: the gross loss of each year.
-- key: target_return
SELECT
    years, scenario ->> 'capital' AS capital, scenario ->> 'technical_premium' AS technical_premium,
    (
        SELECT list((net - coalesce(discount, 0))::DOUBLE)
        FROM programme_year_closed LEFT JOIN (SELECT path, sum(discount) AS discount FROM claims_discounted GROUP BY path) USING (path)
        WHERE programme = 'gross'
    ) AS amounts
FROM treaty_settings JOIN eras USING (run) WHERE target_return IS NOT NULL AND amounts IS NOT NULL
