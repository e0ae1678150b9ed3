-- How often each mechanic that is switched on had an effect, over all paths and years.
-- subject: `mechanic`.
-- name: Its name. The model's page in the manual says what is counted for each.
-- times: The number of years in which it had an effect. If this is 0, `run` and the report give a warning.
-- paths: The number of paths on which it had an effect.
-- order: name
WITH industries AS (FROM eras SEMI JOIN (SELECT DISTINCT run FROM industry_year_closed) USING (run)),
switched_on AS (
    SELECT DISTINCT run, unnest([
        'clearing',
        if(len(scenario -> '$.perils.*.clustering.years') > 0, 'clustering', NULL),
        if(list_contains(scenario ->> '$.perils.*.kind', 'catastrophe'), 'catastrophes', NULL),
        if(list_max([abs(each::DOUBLE) FOR each IN scenario ->> '$.perils.*.trend']) > 0, 'trend', NULL),
        if(len(scenario -> '$.insurers.*.risk_models[0]') > 0, 'risk_models', NULL),
        if(list_max((scenario ->> '$.insurers.*.view_lag_years')::INTEGER[]) > 0, 'lagging_views', NULL),
        if(len(scenario -> '$.lines.*.payment_pattern[1]') > 0, 'long_tails', NULL),
        if((scenario ->> '$.pricing.ewma_credibility')::DOUBLE > 0 AND list_contains(scenario ->> '$.perils.*.kind', 'attritional'), 'experience', NULL),
        if((scenario ->> '$.economy.inflation.volatility')::DOUBLE > 0, 'inflation', NULL),
        if(list_count(scenario ->> ['$.economy.interest', '$.economy.equities']) > 0, 'investment_returns', NULL),
        if(list_max((scenario ->> ['$.entry.variation', '$.entry.selection'])::DOUBLE[]) > 0, 'imitation', NULL),
        if((scenario ->> '$.regulator.reaction')::DOUBLE <> 0, 'regulator', NULL)
    ] || list_filter(
        ['reserving', 'reinsurance', 'catastrophe_bonds', 'dividends', 'recapitalisation', 'withdrawal', 'entry'],
        lambda name: (scenario ->> name) IS NOT NULL
    )) AS name
    FROM industries
),
occasions AS (
    SELECT run, path, day, unnest([
        if(premium > 0, 'clearing', NULL),
        if(active_perils > 0, 'clustering', NULL),
        if(catastrophe_claims > 0, 'catastrophes', NULL),
        if(trending_perils > 0, 'trend', NULL),
        if(lagging_views > 0, 'lagging_views', NULL),
        if(reserves > 0, 'long_tails', NULL),
        if(estimates_revised > 0, 'experience', NULL),
        if(prices <> 1, 'inflation', NULL),
        if(investment_income <> 0, 'investment_returns', NULL),
        if(uplift <> 1, 'regulator', NULL),
        if(reserves <> true_reserves, 'reserving', NULL),
        if(dividends > 0, 'dividends', NULL),
        if(capital_raised > 0, 'recapitalisation', NULL),
        if(withdrawals > 0, 'withdrawal', NULL),
        if(entrants > 0, 'entry', NULL),
        if(entrants > 0, 'imitation', NULL)
    ]) AS name
    FROM industry_year_closed
    UNION ALL
    SELECT run, path, day, cover FROM supplier_year_closed WHERE recoveries > 0
    UNION ALL
    SELECT DISTINCT run, path, day, 'risk_models' FROM cohort_year_closed WHERE risk_model <> 'true' AND premium > 0
),
counts AS (SELECT run, name, count(*) AS times, count(DISTINCT path) AS paths FROM occasions WHERE name IS NOT NULL GROUP BY ALL)
SELECT run, 'mechanic' AS subject, name, coalesce(times, 0) AS times, coalesce(paths, 0) AS paths
FROM switched_on FULL JOIN counts USING (run, name)
-- A file of scenarios, or an injected shock, moves the economy without any key.
WHERE switched_on.name IS NOT NULL OR counts.name IN ('inflation', 'investment_returns')
