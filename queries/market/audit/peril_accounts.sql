-- Each peril's claims are those notified, and the claims priced for the perils add up to the claims priced for the
-- policies.
-- needs: PerilYearClosed
-- record: all
WITH closed AS (
    SELECT
        *, day // 360 + 1 AS year,
        expected + unearned - coalesce(lag(unearned) OVER (PARTITION BY path, peril ORDER BY day), 0) AS priced
    FROM peril_year_closed
),
notified AS (SELECT path, day // 360 + 1 AS year, peril, sum(amount) AS claims FROM claim_notified GROUP BY ALL),
bound AS (SELECT path, day // 360 + 1 AS year, sum(expected_loss) AS priced FROM policy_bound GROUP BY ALL)
SELECT path, seq, 'The claims of ' || peril || ' in year ' || year || ' are misreported.' AS detail
FROM closed LEFT JOIN notified USING (path, year, peril)
WHERE actual <> coalesce(claims, 0)
UNION ALL
SELECT path, seq, 'What was priced for the perils in year ' || year || ' is not what was priced for the policies.'
FROM (SELECT path, year, min(seq) AS seq, sum(priced) AS priced FROM closed GROUP BY path, year) AS perils
LEFT JOIN bound USING (path, year)
WHERE perils.priced <> coalesce(bound.priced, 0)
