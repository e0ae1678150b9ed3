-- The settings of each company run that its views need.
-- years: The number of years in its plan.
-- own_funds: Own funds at the start.
-- measure: `var` or `tvar`.
-- level: The measure's confidence level.
-- allocation: `var_window` or `co_tvar`.
-- window: The number of paths taken on each side of the VaR, as a share of the paths beyond it.
-- cost_of_capital: The charge on capital, if given.
-- is_stressed: Whether a fork has injected an event on every path in year 1. The capital then treats that event as
--     certain.
SELECT
    run,
    (scenario ->> 'years')::INTEGER AS years,
    (scenario ->> '$.company.own_funds')::DECIMAL(18, 2) AS own_funds,
    scenario ->> '$.capital.measure' AS measure,
    (scenario ->> '$.capital.level')::DOUBLE AS level,
    coalesce(scenario ->> '$.capital.allocation', if(measure = 'var', 'var_window', 'co_tvar')) AS allocation,
    (scenario ->> '$.capital.window')::DOUBLE AS "window",
    (scenario ->> '$.capital.cost_of_capital')::DOUBLE AS cost_of_capital,
    len(list_filter(
        json_extract(amendments, '$[*].injected[*]'), lambda event: (event ->> 'year') = '1' AND (event ->> 'path') IS NULL
    )) > 0 AS is_stressed
FROM runs
WHERE model = 'company' OR 'company' IN bases
