-- Do rates rise, and capacity fall, after a large catastrophe?
-- run: The run's name. It should be a fork with the catastrophe injected.
-- without: The parent run's name.
SELECT
    year, avg(one.rate_on_line / other.rate_on_line - 1) AS rate_change,
    stddev(one.rate_on_line / other.rate_on_line) / sqrt(count(*)) AS rate_change_se,
    avg(one.avt - other.avt) AS avt_change,
    avg(one.capital::DOUBLE / other.capital::DOUBLE - 1) AS capital_change,
    stddev(one.capital::DOUBLE / other.capital::DOUBLE) / sqrt(count(*)) AS capital_change_se,
    avg(one.entrants - other.entrants) AS more_entrants
FROM year_stats AS one JOIN year_stats AS other USING (path, year)
WHERE one.run = $run AND other.run = $without
GROUP BY year
ORDER BY year
