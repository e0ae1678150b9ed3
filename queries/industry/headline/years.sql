-- By year[, as means over the paths, except that combined is a ratio of totals] (* warm-up):
-- behind: premium, capital = mean of industry_years.* where year
-- behind: combined = industry_years.combined_ratio where year
-- behind: release = mean of industry_years.reserve_release where year
-- behind: avt = from industry_years.avt where year
--   is the mean of each path's ratio. With several paths, that differs from the ratio of totals which is explained here.
-- behind: insurers = mean of industry_years.insurers where year
-- behind: failed = mean of industry_years.failures where year
-- behind: left = mean of industry_years.withdrawals where year
-- behind: new = mean of industry_years.entrants where year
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
    avg(capital) AS capital,
    industry_years.year AS _year
FROM industry_years
GROUP BY industry_years.year
ORDER BY industry_years.year
