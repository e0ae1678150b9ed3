-- How often each feature that is switched on had an effect, over all paths and years.
-- subject: For a company: `risk`, `treaty`, `reinsurer` or `mechanic`. For a market: `mechanic` or `limit`. For an industry: `mechanic`.
-- name: Its name. The model's page in the manual says what is counted for each.
-- times: How often it had an effect. If this is 0, `run` and the report give a warning.
-- paths: The number of paths on which it had an effect.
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
