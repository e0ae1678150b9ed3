-- An amount as a broker writes it, without rounding: 8m, 2.25m or 500,000.
-- $amount: The amount.
CASE
    WHEN ($amount) >= 1e9 AND ($amount) % 1e7 = 0 THEN format('{:g}bn', ($amount)::DOUBLE / 1e9)
    WHEN ($amount) >= 1e6 AND ($amount) % 1e4 = 0 THEN format('{:g}m', ($amount)::DOUBLE / 1e6)
    ELSE replace(format('{:,.2f}', ($amount)::DOUBLE), '.00', '')
END
