-- By year[, as means over the paths, except that combined is a ratio of totals] (* warm-up; rate_change is on renewals):
SELECT
    lpad(year::VARCHAR, 3, ' ') || if(bool_or(warmup), '*', '') AS year, avg(year_stats.premium) AS premium,
    avg(claims) AS claims, sum(claims + expenses)::DOUBLE / nullif(sum(year_stats.premium), 0)::DOUBLE AS combined,
    avg(rate_change) AS rate_change, avg(avt) AS avt, round(avg(cat_events), 1) AS cats, round(avg(dropped)) AS drops,
    round(avg(insolvencies + withdrawals), 1) AS exits, round(avg(insolvencies), 1) AS failed,
    round(avg(withdrawals), 1) AS withdrawn, round(avg(entrants), 1) AS new, avg(capital) AS capital
FROM year_stats
LEFT JOIN rate_changes USING (path, year)
GROUP BY year_stats.year
ORDER BY year_stats.year
