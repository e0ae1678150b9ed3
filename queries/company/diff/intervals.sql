-- The 95% intervals that the run gives for its figures in overall.sql.
SELECT horizon || ' capital' AS measure, capital_low::DOUBLE AS low, capital_high::DOUBLE AS high FROM company_capital
UNION ALL
SELECT risk || ' allocated', allocated_low, allocated_high FROM risk_capital WHERE horizon = 'one_year'
