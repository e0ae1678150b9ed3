-- By year[, as means over the paths, except that combined is a ratio of totals] (* warm-up; rate_change is on renewals):
-- behind: premium, claims, capital = mean of year_stats.* where year
-- behind: combined = year_stats.combined_ratio where year
-- behind: avt = from year_stats.avt where year
--   is the mean of each path's ratio. With several paths, that differs from the ratio of totals which is explained here.
-- behind: rate_change = mean of rate_changes.rate_change where year
-- behind: cats = from loss_event where year
--   is the number of these events, divided by the number of paths.
-- behind: drops = mean of year_stats.dropped where year
-- behind: exits = from year_stats.insolvencies where year
--   is the mean over the paths of insolvencies plus withdrawals.
-- behind: failed = from insurer_insolvent where year
--   is the number of these events, divided by the number of paths.
-- behind: withdrawn = from insurer_withdrew where year
--   is the number of these events, divided by the number of paths.
-- behind: new = from insurer_entered where year
--   is the number of these events, divided by the number of paths.
SELECT
    lpad(year::VARCHAR, 3, ' ') || if(bool_or(warmup), '*', '') AS year, avg(year_stats.premium) AS premium,
    avg(claims) AS claims, sum(claims + expenses)::DOUBLE / nullif(sum(year_stats.premium), 0)::DOUBLE AS combined,
    avg(rate_change) AS rate_change, avg(avt) AS avt, round(avg(cat_events), 1) AS cats, round(avg(dropped)) AS drops,
    round(avg(insolvencies + withdrawals), 1) AS exits, round(avg(insolvencies), 1) AS failed,
    round(avg(withdrawals), 1) AS withdrawn, round(avg(entrants), 1) AS new, avg(capital) AS capital,
    year_stats.year AS _year
FROM year_stats
LEFT JOIN rate_changes USING (path, year)
GROUP BY year_stats.year
ORDER BY year_stats.year
