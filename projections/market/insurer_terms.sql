-- The settings of each kind of insurer in each era. A run has one era, and one more for each fork.
-- first_day: The era's first day.
-- last_day: The era's last day.
-- kind: The name of the insurers' table in the scenario.
-- terms: That table, as JSON.
-- cost_rate: The share of premium that goes in expenses, brokerage, the subscription and the levy.
-- order: first_day, kind
SELECT
    run, first_day, last_day, kinds.key AS kind, kinds.value AS terms,
    (kinds.value ->> 'expense_ratio')::DOUBLE + (scenario ->> '$.money.brokerage')::DOUBLE
        + (scenario ->> '$.money.subscription')::DOUBLE + coalesce((scenario ->> '$.central_fund.levy')::DOUBLE, 0) AS cost_rate
FROM eras, json_each(scenario, '$.insurers') AS kinds
