-- The capital of reinsurers and of bondholders moves by their premiums, recoveries and investors, and is never below 0.
WITH years AS (
    SELECT *, capital::DECIMAL(38, 2) - capital_moved + recoveries - premium AS opening,
        lag(capital) OVER (PARTITION BY path, cover ORDER BY day) AS brought_forward
    FROM supplier_year_closed
)
SELECT path, seq, 'The capital behind ' || cover || ' does not roll forward in year ' || (day // 360 + 1) || '.' AS detail
FROM years JOIN eras ON first_day = 0
WHERE capital < capital_moved OR opening <> coalesce(brought_forward, (scenario -> cover ->> 'capital')::DECIMAL(38, 2))
