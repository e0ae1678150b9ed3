-- The largest part of the one-year capital before expected profit, {share}, is for {risk} risk.
-- paper: first
-- headline: yes
-- behind: share = from risk_capital.allocated where horizon=one_year, risk
--   is this amount as a share of all that is allocated to the risks.
SELECT risk, share
FROM risk_capital SEMI JOIN (FROM company_settings WHERE NOT is_stressed) USING (run)
WHERE horizon = 'one_year' ORDER BY allocated DESC LIMIT 1
