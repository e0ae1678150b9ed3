-- How each history ended under each option.
-- option: The insurance option.
-- equity: The company's equity at the end, or at ruin.
-- ruin_year: The year of ruin, if there was one.
-- counted_equity: The final equity used to measure growth, which is `ruin_equity` if the company was ruined.
-- growth: The logarithm of counted equity over starting capital, divided by the number of years.
-- deductible: The deductible in the first year; NULL if uninsured.
-- first_premium: The premium at the start.
-- seq: The event that closed the history, for `why`.
-- order: path, seq
-- one: option
SELECT
    run, path, option, equity, ruin_year, if(ruin_year IS NULL, equity, ruin_equity) AS counted_equity,
    ln(counted_equity::DOUBLE / capital::DOUBLE) / years AS growth, deductible, first_premium, seq
FROM history_closed JOIN buyer_settings USING (run)

-- explains: equity, counted_equity
-- of: balance_sheets.equity
SELECT path, option, coalesce(ruin_year, years) AS year, 1 AS equity, (ruin_year IS NULL)::INTEGER AS counted_equity FROM history_closed, buyer_settings

-- explains: counted_equity
SELECT path, option, 'what ruin counts as' AS item, ruin_equity AS counted_equity FROM history_closed, buyer_settings WHERE ruin_year IS NOT NULL

-- explains: first_premium
SELECT path, seq, option, premium AS first_premium FROM cover_bought WHERE day = 0
