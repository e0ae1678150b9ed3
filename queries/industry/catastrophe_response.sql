-- Do rates rise, and capital fall, after a large catastrophe?
-- run: The run's name. It should be a fork with the catastrophe injected.
-- without: The parent run's name.
WITH changes AS (
    SELECT
        year,
        one.real_rate / nullif(other.real_rate, 0) - 1 AS of_rate,
        one.avt - other.avt AS of_avt,
        one.capital::DOUBLE / nullif(other.capital, 0)::DOUBLE - 1 AS of_capital,
        one.entrants - other.entrants AS of_entrants
    FROM industry_years AS one JOIN industry_years AS other USING (path, year)
    WHERE one.run = $run AND other.run = $without
)
SELECT
    year,
    avg(of_rate) AS rate_change,
    stddev_samp(of_rate) / sqrt(count(of_rate)) AS rate_change_se,
    avg(of_avt) AS avt_change,
    avg(of_capital) AS capital_change,
    stddev_samp(of_capital) / sqrt(count(of_capital)) AS capital_change_se,
    avg(of_entrants) AS more_entrants
FROM changes
GROUP BY year
ORDER BY year
