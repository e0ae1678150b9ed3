-- The industry's capital moves by its accounts from year to year, and its investments equal its reserves plus its capital.
SELECT path, seq, 'The industry''s accounts of year ' || (day // 360 + 1) || ' do not balance.' AS detail
FROM industry_year_closed
QUALIFY opening_capital IS DISTINCT FROM lag(capital, 1, 0) OVER (PARTITION BY path ORDER BY day)
    OR investments IS DISTINCT FROM reserves::DECIMAL(38, 2) + capital
    OR capital IS DISTINCT FROM opening_capital::DECIMAL(38, 2) + new_capital + capital_raised + shortfall - dividends
        + premium - expenses - attritional_claims + reserve_release - catastrophe_claims
        - cover_premium + recoveries + investment_income
