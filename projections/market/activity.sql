-- How often each mechanic that is switched on had an effect, and how often each limit was reached, over all paths and
-- years.
-- subject: `mechanic` or `limit`.
-- name: Its name. The manual's page on competition says what is counted for each.
-- times: How often it had an effect. If this is 0, `run` and the report give a warning.
-- paths: The number of paths on which it had an effect.
-- order: subject, name
-- in_summary: Without `[shopping]` or `[solvency]` it leaves out what acts during a year.
-- unless: layer_year_closed
WITH terms AS (
    SELECT
        run, first_day, last_day, (scenario ->> 'shopping') IS NOT NULL AS shopping,
        shopping OR (scenario ->> 'solvency') IS NOT NULL AS monitored,
        coalesce((scenario ->> '$.cycle.drops_tolerated')::HUGEINT, 10) AS tolerated,
        (scenario ->> '$.cycle.floor')::DOUBLE AS cycle_floor, (scenario ->> '$.cycle.ceiling')::DOUBLE AS cycle_ceiling,
        (scenario ->> '$.position.lowest')::DOUBLE AS lowest, (scenario ->> '$.position.highest')::DOUBLE AS highest,
        (scenario ->> '$.pricing.herding')::DOUBLE AS herding, (scenario ->> '$.placement.price_tolerance')::DOUBLE AS tolerance,
        (scenario ->> '$.pricing.minimum_rate_on_line')::DOUBLE AS minimum_rate
    FROM eras
),
in_summary AS (
    SELECT run, path, unnest([
        if(avt_factor <> 1, 'cycle', NULL), if(dropped > tolerated, 'capacity_uplift', NULL),
        if(avt_factor = cycle_floor, 'cycle_floor', NULL), if(avt_factor = cycle_ceiling, 'cycle_ceiling', NULL)
    ]) AS name
    FROM market_year_closed JOIN terms USING (run) WHERE day BETWEEN first_day AND last_day AND day >= 360
    UNION ALL
    SELECT run, path, unnest([
        CASE WHEN position_factor < 1 THEN 'price_cuts' WHEN position_factor > 1 THEN 'price_rises' END,
        if(line_factor > 1, 'larger_lines', NULL), if(position_factor = lowest, 'position_lowest', NULL),
        if(position_factor = highest, 'position_highest', NULL)
    ])
    FROM position_reviewed JOIN terms USING (run) WHERE day BETWEEN first_day AND last_day
    UNION ALL SELECT run, path, 'entry' FROM insurer_entered
    UNION ALL SELECT run, path, 'withdrawal' FROM insurer_withdrew
    UNION ALL SELECT run, path, 'run_off' FROM run_off_completed
    UNION ALL SELECT run, path, 'investment_income' FROM investment_income_earned
    UNION ALL SELECT run, path, 'distributions' FROM profit_distributed
    UNION ALL SELECT run, path, 'capital_return' FROM capital_returned
    UNION ALL SELECT run, path, 'central_fund' FROM fund_year_closed WHERE paid > 0
    UNION ALL SELECT run, path, 'statistics' FROM statistics_published WHERE burning_cost IS NOT NULL
    UNION ALL
    SELECT run, path, 'line_estimates' FROM line_estimate_revised
    QUALIFY attritional_elf <> lag(attritional_elf) OVER (PARTITION BY run, path, insurer_id, line ORDER BY day)
    UNION ALL SELECT run, path, 'reinsurance' FROM insurer_year_closed WHERE recoveries > 0
    UNION ALL
    SELECT run, path, 'programme_choice' FROM programme_chosen WINDOW own AS (PARTITION BY run, path, insurer_id ORDER BY day)
    QUALIFY row_number() OVER own > 1 AND programme IS DISTINCT FROM lag(programme) OVER own
    UNION ALL SELECT run, path, 'cost_of_cover' FROM programme_chosen WHERE cost_rate <> 0
    UNION ALL SELECT run, path, 'cover_failed' FROM reinsurer_defaulted
    UNION ALL SELECT run, path, 'retained_earnings' FROM reinsurer_year_closed WHERE premium - claims > distributed
    UNION ALL
    SELECT run, path, 'reinsurer_entry' FROM reinsurer_founded ANTI JOIN reinsurer_replaced USING (run, path, reinsurer_id) WHERE day > 0
    UNION ALL SELECT run, path, 'buyer_replaced' FROM buyer_replaced
    UNION ALL SELECT run, path, 'buyer_dividends' FROM buyer_year_closed WHERE dividends > 0
    UNION ALL
    SELECT run, path, 'risk_models' FROM (SELECT run, path, insurer_id AS insurer FROM insurer_year_closed WHERE policies > 0)
    SEMI JOIN insurer_risk_models USING (run, path, insurer)
    UNION ALL SELECT run, path, 'minimum_capital' FROM insurer_insolvent WHERE reason = 'below_minimum_capital'
),
offers AS (
    SELECT offer.*, layer_limit, lead_premium, monitored, herding, tolerance, minimum_rate
    FROM (SELECT * FROM lead_quoted UNION ALL BY NAME SELECT * FROM line_offered) AS offer
    JOIN terms ON terms.run = offer.run AND day BETWEEN first_day AND last_day AND NOT shopping
    JOIN slip_shown AS shown ON (shown.run, shown.path, shown.seq) = (offer.run, offer.path, offer.cause)
),
-- What the monitor would have counted, in a run that has none.
in_full AS (
    SELECT run, path, unnest([
        if(share = room AND room < 10000, 'room', NULL),
        if(abs(premium - minimum_rate * layer_limit) < 0.006, 'minimum_rate_on_line', NULL)
    ]) AS name
    FROM offers
    UNION ALL
    SELECT run, path, CASE reason WHEN 'price' THEN 'price_tolerance' WHEN 'return_on_capital' THEN 'minimum_return_on_capital' ELSE 'room' END
    FROM line_declined
    UNION ALL
    SELECT run, path, CASE reason WHEN 'line_limit' THEN 'net_line' ELSE replace(reason, '_limit', '') END
    FROM (SELECT run, path, reason FROM lead_quote_declined UNION ALL SELECT run, path, reason FROM binding_declined)
    UNION ALL SELECT run, path, 'max_rate_on_line' FROM quote_rejected
    UNION ALL SELECT run, path, 'experience_rating' FROM experience_rated WHERE experience <> 1
    UNION ALL SELECT run, path, 'capital_pricing' FROM capital_rate_set
    UNION ALL SELECT run, path, 'retention' FROM retention_chosen WHERE retention > 0
    UNION ALL SELECT run, path, 'retrocession' FROM retrocession_paid
    UNION ALL SELECT run, path, 'hardening' FROM capacity_offered WHERE price_factor > 1
    UNION ALL SELECT run, path, 'revaluation' FROM asset_revalued
),
followers AS (SELECT run, path, round(policies * (panel_size - 1)) AS times FROM layer_stats),
counts AS (
    SELECT run, path, name, count(*) AS times FROM in_summary GROUP BY ALL
    UNION ALL SELECT run, path, name, count(*) FROM in_full ANTI JOIN (FROM terms WHERE monitored) USING (run) GROUP BY ALL
    UNION ALL SELECT run, path, activity, times FROM activity_counted
    UNION ALL SELECT run, path, 'towers', policies FROM layer_stats WHERE layer > 1
    UNION ALL SELECT run, path, 'following', times FROM followers
    UNION ALL SELECT run, path, 'herding', times FROM followers SEMI JOIN (FROM terms WHERE shopping) USING (run)
    UNION ALL
    -- Where followers take the lead's price, herding acts only when it keeps one from declining.
    SELECT run, path, 'herding', count(*) FROM offers
    WHERE lead_premium < (1 - tolerance) * if(herding < 1, (premium - herding * lead_premium) / (1 - herding), technical_premium)
    GROUP BY ALL
)
SELECT run, subject, name, coalesce(sum(times), 0)::BIGINT AS times, count(DISTINCT path) FILTER (times > 0) AS paths
FROM mechanics_on LEFT JOIN counts USING (run, name)
GROUP BY run, subject, name
