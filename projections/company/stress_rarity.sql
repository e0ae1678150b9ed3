-- How rare a fork's stress is: how often the parent run, without the stress, falls as far below its mean result in a
-- year.
-- It covers the years of the injected events, or else the fork's first year. The parent must be in the log.
-- reads: parent
-- risk: A risk that makes up 1% or more of the added loss; `all` for the six risks together; or `gross_catastrophes`,
--     which is measured from 0 and not from its mean.
-- added_loss: The mean loss that the fork adds, before tax.
-- probability: The share of the parent's paths whose loss exceeds its mean by at least `added_loss`.
-- return_period: One over the probability. It is NULL if no path loses that much, which means that the stress is too
--     rare for the run to measure.
-- order: year, risk <> 'all', added_loss DESC
WITH stressed AS MATERIALIZED (FROM stressed_paths),
injected_years AS (
    SELECT run, unnest(json_extract(amendments, '$[*].injected[*].year'))::INTEGER AS year FROM runs
),
years AS (
    SELECT DISTINCT forks.run, parent, coalesce(injected_years.year, forks.year) AS year
    FROM (SELECT DISTINCT run, parent, year FROM stressed) AS forks
    LEFT JOIN injected_years ON injected_years.run = forks.run AND injected_years.year >= forks.year
),
losses AS NOT MATERIALIZED (
    SELECT
        run,
        path,
        day // 360 + 1 AS year,
        unnest(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational', 'gross_catastrophes', 'all']) AS risk,
        unnest([
            premium, catastrophe, reserve, credit, market, operational, gross_catastrophes,
            premium + catastrophe + reserve + credit + market + operational
        ]) AS loss
    FROM year_attributed
),
before AS MATERIALIZED (
    SELECT years.run, path, years.year, risk, loss FROM years JOIN losses ON (losses.run, losses.year) = (parent, years.year)
),
added AS (
    SELECT run, year, risk, avg(own.loss - before.loss) AS added_loss
    FROM before JOIN losses AS own USING (run, path, year, risk) SEMI JOIN stressed USING (run, path)
    GROUP BY run, year, risk
    QUALIFY added_loss >= greatest(0.005, 0.01 * max(added_loss) FILTER (risk = 'all') OVER (PARTITION BY run, year))
),
means AS (SELECT run, year, risk, if(risk = 'gross_catastrophes', 0, avg(loss)) AS mean FROM before GROUP BY run, year, risk)
SELECT
    run,
    year,
    risk,
    added_loss,
    avg((loss - mean >= added_loss - 0.005)::INTEGER) AS probability,
    1 / nullif(probability, 0) AS return_period,
    {{ chance_bound(probability, count(*), -1) }} AS probability_low,
    {{ chance_bound(probability, count(*), 1) }} AS probability_high
FROM before JOIN added USING (run, year, risk) JOIN means USING (run, year, risk)
GROUP BY run, year, risk, added_loss
