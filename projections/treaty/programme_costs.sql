-- The programmes, ranked by what they cost for each unit of capital that they save.
-- programme: The programme.
-- premium: Premium and expected reinstatement premium, less commission.
-- expected_recovery: Mean recovery a year.
-- expected_cost: `premium` less the expected recovery, after any discounting of the recovery.
-- relief: Capital saved, as in `underwriting_result`.
-- cost_rate: Expected cost over relief; NULL if there is no relief.
-- rank: 1 for the lowest cost rate.
-- total_cost: The total cost, as in `underwriting_result`, which ranks by it.
-- order: rank, programme
WITH costs AS (
    SELECT
        run, programme, sum(expected_cost + discounted_recovery) AS premium, sum(expected_recovery) AS expected_recovery,
        sum(expected_cost) AS expected_cost
    FROM treaty_layers GROUP BY run, programme
)
SELECT
    costs.*, relief, if(relief > 0, expected_cost / relief, NULL) AS cost_rate,
    if(cost_rate IS NULL, NULL, rank() OVER (PARTITION BY run ORDER BY cost_rate NULLS LAST)) AS rank,
    relief_low, relief_high, total_cost
FROM costs JOIN (SELECT * EXCLUDE (expected_cost, rank) FROM underwriting_result) USING (run, programme)
