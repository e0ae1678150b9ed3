-- By year[, as means over the paths, but combined is of their totals] (* warm-up):
SELECT
    lpad(year::VARCHAR, 3, ' ') || if(bool_or(warmup), '*', '') AS year, avg(premium) AS premium,
    avg(claims) AS claims, sum(claims + expenses)::DOUBLE / nullif(sum(premium), 0)::DOUBLE AS combined,
    avg(rate_on_line) AS rate, avg(avt) AS avt, round(avg(cat_events), 1) AS cats,
    round(avg(dropped)) AS drops, round(avg(insolvencies), 1) AS exits, round(avg(entrants), 1) AS new,
    avg(capital) AS capital
FROM year_stats
GROUP BY year_stats.year
ORDER BY year_stats.year
