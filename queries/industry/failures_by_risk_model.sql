-- After the warm-up, how often do the insurers of each kind and risk model fail, and how much do they write?
-- run: Optional. The run's name.
WITH by_path AS (
    SELECT run, path, kind, risk_model, sum(cohort.failures) AS failed, sum(cohort.insurers) AS years, sum(cohort.premium) AS written
    FROM industry_cohorts AS cohort JOIN industry_years USING (run, path, year)
    WHERE NOT warmup AND run = coalesce($run, run)
    GROUP BY ALL
),
rates AS (
    SELECT *, sum(failed) OVER own / nullif(sum(years) OVER own, 0) AS overall, sum(written) OVER (PARTITION BY run) AS all_written
    FROM by_path
    WINDOW own AS (PARTITION BY run, kind, risk_model)
)
SELECT
    run,
    kind,
    risk_model,
    sum(written)::DOUBLE / nullif(any_value(all_written), 0)::DOUBLE AS premium_share,
    any_value(overall) AS failure_rate,
    greatest(failure_rate - {{ margin(failed - overall * years) }} / avg(years), 0) AS failure_rate_low,
    failure_rate + {{ margin(failed - overall * years) }} / avg(years) AS failure_rate_high
FROM rates
GROUP BY run, kind, risk_model
ORDER BY run, kind, risk_model
