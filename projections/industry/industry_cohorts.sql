-- The insurers of each kind and risk model, year by year.
-- kind: The kind.
-- risk_model: The risk model; `true` for none.
-- insurers: Those that were open for business.
-- entrants: Those that began in the year.
-- failures: Those that failed.
-- withdrawals: Those that their owners put into run-off.
-- premium: Their premium.
-- profit: Their profit.
-- capital: Their capital at the year's end.
-- order: path, year, kind, risk_model
SELECT run, path, day // 360 + 1 AS year, kind, risk_model, insurers, entrants, failures, withdrawals, premium, profit, capital
FROM cohort_year_closed
