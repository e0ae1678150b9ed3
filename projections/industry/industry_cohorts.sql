-- The insurers of each kind and risk model, year by year.
-- kind: The kind of insurer.
-- risk_model: The risk model; `true` for insurers that have none, and so use the true distributions.
-- insurers: The number that were open for business.
-- entrants: The number that entered in the year.
-- failures: The number that failed.
-- withdrawals: The number that their owners put into run-off.
-- premium: Their premium.
-- profit: Their profit.
-- capital: Their capital at the year's end.
-- order: path, year, kind, risk_model
SELECT run, path, day // 360 + 1 AS year, kind, risk_model, insurers, entrants, failures, withdrawals, premium, profit, capital
FROM cohort_year_closed
