-- How each treaty run measures and allocates capital.
-- years: How many years the run has.
-- measure: `var` or `tvar`.
-- level: The measure's confidence level.
-- allocation: The method of allocation.
-- allocation_level: The confidence level at which capital is allocated.
-- window: The half-width of the window around VaR, as a share of the years beyond it.
-- expense_ratio: The reinsurer's expenses in a technical premium.
-- cost_of_capital: The charge on capital in a technical premium.
-- minimum_rate_on_line: The lowest technical premium, as a share of the placed limit.
-- principle: The premium principle, if any, that replaces the charge on capital in a technical premium.
-- parameter: The principle's parameter, if given.
-- target_return: The return from which the parameter is solved, if given.
-- capital_charge: The cedent's own charge on capital.
-- basis: Whether the allocated capital is that for the `claims` or for the underwriting `result`.
-- baseline: The programme that the others are compared with.
SELECT
    run, paths AS years, eras.scenario ->> '$.capital.measure' AS measure,
    (eras.scenario ->> '$.capital.level')::DOUBLE AS level, eras.scenario ->> '$.capital.allocation' AS allocation,
    coalesce(1 - 1 / (eras.scenario ->> '$.capital.allocation_return_period')::DOUBLE, level) AS allocation_level,
    coalesce((eras.scenario ->> '$.capital.window')::DOUBLE, 0.25) AS "window",
    (eras.scenario ->> '$.technical_premium.expense_ratio')::DOUBLE AS expense_ratio,
    (eras.scenario ->> '$.technical_premium.cost_of_capital')::DOUBLE AS cost_of_capital,
    (eras.scenario ->> '$.technical_premium.minimum_rate_on_line')::DOUBLE AS minimum_rate_on_line,
    eras.scenario ->> '$.technical_premium.principle' AS principle,
    (eras.scenario ->> '$.technical_premium.parameter')::DOUBLE AS parameter,
    (eras.scenario ->> '$.technical_premium.target_return')::DOUBLE AS target_return,
    coalesce((eras.scenario ->> '$.capital.cost_of_capital')::DOUBLE, (eras.scenario ->> '$.search.cost_of_capital')::DOUBLE, cost_of_capital) AS capital_charge,
    coalesce(eras.scenario ->> '$.capital.basis', 'claims') AS basis,
    coalesce(eras.scenario ->> 'baseline', 'gross') AS baseline
FROM eras JOIN runs USING (run)
WHERE model = 'treaty' OR 'treaty' IN bases
