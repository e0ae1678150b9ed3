-- [Averages for a whole path|Totals for the run]: failures {failures}, withdrawals {withdrawals}, entries {entrants}, unpaid claims {unpaid}.
-- behind: failures = from insurer_insolvent
--   is the number of these events, divided by the number of paths.
-- behind: withdrawals = from insurer_withdrew
--   is the number of these events, divided by the number of paths.
-- behind: entrants = from insurer_entered
--   is the number of these events, divided by the number of paths.
-- behind: unpaid = mean of year_stats.claims_unpaid
SELECT
    round(sum(insolvencies) / count(DISTINCT path), 1) AS failures, round(sum(entrants) / count(DISTINCT path), 1) AS entrants,
    round(sum(withdrawals) / count(DISTINCT path), 1) AS withdrawals,
    sum(claims_unpaid)::DOUBLE / count(DISTINCT path) AS unpaid
FROM year_stats
