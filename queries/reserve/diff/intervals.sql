-- The 95% intervals that the run gives for its figures in overall.sql.
SELECT class || ' one_year_capital' AS measure, capital_low::DOUBLE AS low, capital_high::DOUBLE AS high
FROM reserve_capital
WHERE horizon = 'one_year'
