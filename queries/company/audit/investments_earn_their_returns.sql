-- What was invested at a year's start earns that year's returns, in the scenario's mix.
-- record: all
WITH mixes AS (
    SELECT
        first_day,
        last_day,
        coalesce((scenario ->> '$.assets.bonds')::DOUBLE, 0) AS in_bonds,
        coalesce((scenario ->> '$.assets.equities')::DOUBLE, 0) AS in_equities
    FROM eras
),
years AS (
    SELECT
        path,
        day,
        opening_own_funds,
        investment_income,
        lag(investments, 1, (SELECT investments FROM opening_balance_sheet) - coalesce(premiums, 0))
            OVER (PARTITION BY path ORDER BY day) AS invested
    FROM accounts_closed
    LEFT JOIN (SELECT path, sum(premium)::DECIMAL(18, 2) AS premiums FROM run_off_cover_bought GROUP BY path) USING (path)
)
SELECT path, seq, 'The investment income of year ' || (day // 360 + 1) || ' does not follow from the returns.' AS detail
FROM years JOIN markets_closed USING (path, day) JOIN mixes ON day BETWEEN first_day AND last_day
WHERE opening_own_funds >= 0 AND abs(
    invested * cash_return
        + greatest(invested, 0) * (in_bonds * (bond_return - cash_return) + in_equities * (equity_return - cash_return))
        - investment_income
) > 0.03 + 0.01 * (abs(bond_return) + abs(equity_return)) + 1e-13 * abs(invested)
