-- A class's figures for a year include that year's payments and revisions, and no others.
-- record: all
WITH movements AS (
    SELECT path, class_name, day // 360 AS year, sum(amount) AS payments, sum(change) AS revisions
    FROM (
        SELECT path, class_name, day, amount, 0 AS change FROM claims_paid
        UNION ALL
        SELECT path, class_name, day, 0, change FROM reserve_revised
    )
    GROUP BY ALL
)
SELECT path, seq, 'Year ' || (year + 1) || ' of ' || class_name || ' does not match its payments and revisions.' AS detail
FROM (SELECT *, day // 360 AS year FROM reserve_year_closed)
FULL JOIN movements USING (path, class_name, year)
WHERE paid IS DISTINCT FROM coalesce(payments, 0) OR loss <> coalesce(payments + revisions, 0)
