-- An amount as a broker writes it, without rounding: 8m, 2.25m or 500,000.
-- $amount: The amount.
CASE
    WHEN ($amount) >= 1000000000 AND ($amount) % 1000000 = 0 THEN format('{:g}bn', ($amount)::DOUBLE / 1000000000)
    WHEN ($amount) >= 1000000 AND ($amount) % 1000 = 0 THEN format('{:g}m', ($amount)::DOUBLE / 1000000)
    ELSE replace(format('{:,.2f}', ($amount)::DOUBLE), '.00', '')
END
