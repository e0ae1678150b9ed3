-- The mechanics and limits that a market's scenario switches on. Only those whose effects the run's log can show are
-- listed.
-- subject: `mechanic` or `limit`.
-- name: Its name. The manual's page on competition says what is counted for each.
-- order: subject, name
-- in_summary: Without `[shopping]` or `[solvency]` it leaves out what acts during a year.
-- unless: layer_year_closed
WITH kinds AS (
    SELECT
        run, first_day, bool_or((terms ->> 'cycle_sensitivity')::DOUBLE > 0) AS follows_cycle,
        bool_or((terms ->> 'net_line_capacity') IS NOT NULL) AS net_line,
        bool_or((terms ->> 'solvency_capital_fraction') IS NOT NULL) AS cat_aggregate,
        bool_or((terms ->> 'target_return_on_capital') IS NOT NULL) AS capital_pricing,
        bool_or((terms ->> 'minimum_return_on_capital') IS NOT NULL) AS minimum_return,
        bool_or((terms ->> 'risk_models') IS NOT NULL) AS risk_models
    FROM insurer_terms SEMI JOIN insurer_founded USING (run) GROUP BY run, first_day
),
settings AS (
    SELECT
        *, (scenario ->> '$.placement.routing') = 'lead_follow' AS slips, (scenario ->> 'shopping') IS NOT NULL AS shopping,
        shopping OR (scenario ->> 'solvency') IS NOT NULL AS monitored, record = 'all' AS whole, monitored OR whole AS seen,
        monitored OR (whole AND NOT slips) AS limits_named, (scenario ->> 'position') IS NOT NULL AS positions,
        (scenario ->> '$.reinsurance.market') IS NOT NULL AS traded, (scenario ->> '$.buyers.going_concern') IS NOT NULL AS concerns
    FROM kinds JOIN eras USING (run, first_day) JOIN (SELECT run, record FROM runs) USING (run)
)
SELECT DISTINCT run, subject, name
FROM settings, (
    VALUES
        ('mechanic', 'cycle', follows_cycle),
        ('mechanic', 'capacity_uplift', coalesce((scenario ->> '$.cycle.capacity_uplift')::DOUBLE > 0, true)),
        ('mechanic', 'entry', (scenario ->> 'entry') IS NOT NULL),
        ('mechanic', 'withdrawal', (scenario ->> '$.exit.poor_years') IS NOT NULL),
        ('mechanic', 'run_off', (scenario ->> 'exit') IS NOT NULL),
        ('mechanic', 'investment_income', (scenario ->> '$.money.investment_return')::DOUBLE > 0),
        ('mechanic', 'distributions', (scenario ->> '$.money.target_solvency') IS NOT NULL),
        ('mechanic', 'central_fund', (scenario ->> 'central_fund') IS NOT NULL),
        ('mechanic', 'statistics', (scenario ->> '$.pricing.statistics') = 'true'),
        ('mechanic', 'line_estimates', (scenario ->> '$.pricing.by_line') = 'true'),
        ('mechanic', 'towers', seen AND (scenario ->> 'towers') IS NOT NULL),
        ('mechanic', 'following', seen AND slips),
        ('mechanic', 'herding', (shopping OR whole) AND (scenario ->> '$.pricing.herding')::DOUBLE > 0),
        ('mechanic', 'failure_loss', (scenario ->> '$.brokers.failure_loss')::DOUBLE > 0),
        ('mechanic', 'experience_rating', seen AND (scenario ->> 'experience_rating') IS NOT NULL),
        ('mechanic', 'capital_pricing', seen AND capital_pricing),
        ('mechanic', 'reinsurance', (scenario ->> 'reinsurance') IS NOT NULL),
        ('mechanic', 'retrocession', seen AND (scenario ->> '$.reinsurance.retrocession') IS NOT NULL),
        ('mechanic', 'retention', seen AND (scenario ->> 'buyers') IS NOT NULL),
        ('mechanic', 'hardening', seen AND (scenario ->> '$.reinsurance.hardening')::DOUBLE > 0),
        ('mechanic', 'programme_choice', (scenario ->> '$.reinsurance.market.insurers_choose') = 'true'),
        ('mechanic', 'cost_of_cover', traded),
        ('mechanic', 'cover_eroded', traded AND regexp_matches(
            scenario ->> '$.reinsurance.programmes', '"(reinstatements|aggregate_limit)":|"aggregate_xl"'
        )),
        ('mechanic', 'cover_failed', traded),
        ('mechanic', 'retained_earnings', traded),
        ('mechanic', 'reinsurer_entry', traded),
        ('mechanic', 'revaluation', seen AND concerns),
        ('mechanic', 'buyer_replaced', concerns),
        ('mechanic', 'buyer_dividends', (scenario ->> '$.buyers.earnings_retention')::DOUBLE < 1),
        ('mechanic', 'risk_models', risk_models),
        ('mechanic', 'shopping', (scenario ->> '$.shopping.leads')::INTEGER > 1),
        ('mechanic', 'loyalty', (scenario ->> '$.shopping.loyalty')::DOUBLE > 0),
        ('mechanic', 'introductions', (scenario ->> '$.shopping.introductions')::DOUBLE > 0),
        ('mechanic', 'price_cuts', positions),
        ('mechanic', 'price_rises', positions),
        ('mechanic', 'larger_lines', (scenario ->> '$.position.line_sensitivity')::DOUBLE > 0),
        ('mechanic', 'january_rates', (scenario ->> '$.position.january_weight')::DOUBLE > 0),
        ('mechanic', 'capital_return', (scenario ->> '$.solvency.patience_years') IS NOT NULL),
        ('limit', 'cycle_floor', (scenario ->> 'cycle') IS NOT NULL),
        ('limit', 'cycle_ceiling', (scenario ->> 'cycle') IS NOT NULL),
        ('limit', 'position_lowest', positions),
        ('limit', 'position_highest', positions),
        ('limit', 'reinsurer_price', traded),
        ('limit', 'reinsurer_capital', traded),
        ('limit', 'reinsurer_leverage', traded),
        ('limit', 'minimum_capital', (scenario ->> '$.exit.minimum_capital')::DOUBLE > 0),
        ('limit', 'net_line', limits_named AND net_line),
        ('limit', 'gross_line', limits_named AND (scenario ->> 'exposure') IS NOT NULL),
        ('limit', 'cat_aggregate', limits_named AND cat_aggregate),
        ('limit', 'room', whole AND NOT limits_named AND (net_line OR cat_aggregate OR (scenario ->> 'exposure') IS NOT NULL)),
        ('limit', 'capital_requirement', (scenario ->> 'solvency') IS NOT NULL),
        ('limit', 'minimum_rate_on_line', seen AND (scenario ->> '$.pricing.minimum_rate_on_line')::DOUBLE > 0),
        ('limit', 'price_tolerance', seen AND slips AND (scenario ->> '$.placement.price_tolerance')::DOUBLE < 1),
        ('limit', 'minimum_return_on_capital', seen AND minimum_return),
        ('limit', 'max_rate_on_line', seen AND list_min(
            (scenario ->> '$.insureds.*.max_rate_on_line')::DOUBLE[] || coalesce(scenario ->> '$.towers.max_rates[*]', [])::DOUBLE[]
        ) < 1)
) AS known(subject, name, is_on)
WHERE is_on
