-- Its own funds of {own_funds} are {solvency_ratio} of the one-year figure.
SELECT own_funds, solvency_ratio FROM company_capital WHERE horizon = 'one_year'
