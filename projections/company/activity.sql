-- How often each thing that is switched on did anything, over all paths and years.
-- subject: For a company: `risk`, `treaty`, `reinsurer` or `mechanic`. For a market: `mechanic` or `limit`. For an industry: `mechanic`.
-- name: Which. The model's page of the manual says what counts for each.
-- times: How often. At 0, `run` and the report warn of it.
-- paths: The paths on which it did.
-- order: subject DESC, name
WITH occasions AS (
    SELECT run, path, 'risk' AS subject, risk AS name FROM risk_years WHERE loss <> 0
    UNION ALL
    SELECT run, path, 'treaty', treaty FROM treaty_year_closed WHERE recovery > 0
    UNION ALL
    SELECT run, path, 'reinsurer', reinsurer FROM reinsurer_failed
    UNION ALL
    SELECT run, path, 'mechanic', unnest([
        if(tax > 0, 'tax', NULL),
        if(dividends > 0, 'dividends', NULL),
        if(margin_change <> 0, 'risk_margin', NULL),
        if(is_ruined AND opening_own_funds >= 0, 'ruin', NULL)
    ])
    FROM accounts_closed
),
counts AS (SELECT run, subject, name, count(*) AS times, count(DISTINCT path) AS paths FROM occasions GROUP BY ALL)
SELECT run, subject, name, coalesce(times, 0) AS times, coalesce(paths, 0) AS paths
FROM company_features LEFT JOIN counts USING (run, subject, name)
