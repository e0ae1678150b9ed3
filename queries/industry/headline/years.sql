-- By year[, as means over the paths, except that combined is a ratio of totals] (* warm-up):
SELECT
    lpad(year::VARCHAR, 3, ' ') || if(bool_or(warmup), '*', '') AS year,
    avg(premium) AS premium,
    (sum(claims) + sum(expenses))::DOUBLE / nullif(sum(premium), 0)::DOUBLE AS combined,
    round(avg(reserve_release)) AS release,
    avg(avt) AS avt,
    round(avg(insurers), 1) AS insurers,
    round(avg(failures), 2) AS failed,
    round(avg(withdrawals), 2) AS "left",
    round(avg(entrants), 2) AS new,
    avg(capital) AS capital
FROM industry_years
GROUP BY industry_years.year
ORDER BY industry_years.year
