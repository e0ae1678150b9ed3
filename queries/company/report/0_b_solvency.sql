-- Its own funds of {own_funds} are {solvency_ratio} of the one-year capital.
-- paper: first
-- behind: * = company_capital.* where horizon=one_year
SELECT own_funds, solvency_ratio FROM company_capital SEMI JOIN (FROM company_settings WHERE NOT is_stressed) USING (run) WHERE horizon = 'one_year'
