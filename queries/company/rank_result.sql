-- Where does an actual year's result rank in the company's simulated first year? Give each risk's profit, negative for
-- a loss.
-- run: Optional. The run's name.
-- premium: Optional. The result of the year's business, without its catastrophes and net of reinsurance.
-- catastrophe: Optional. The result from catastrophes, net of reinsurance.
-- reserve: Optional. The result from earlier years' claims; positive for a release.
-- credit: Optional. The result from failed reinsurers.
-- market: Optional. Investment income, less interest on the provisions.
-- operational: Optional. The result from operational losses.
-- total: Optional. The profit before tax. By default it is the sum of the six risks, if all are given.
WITH given AS (
    SELECT [$premium, $catastrophe, $reserve, $credit, $market, $operational]::DOUBLE[] AS parts
),
actuals AS (
    SELECT
        unnest(range(7)) AS place,
        unnest(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational', 'total']) AS risk,
        unnest(parts || [coalesce($total::DOUBLE, if(list_count(parts) = 6, list_sum(parts), NULL))]) AS actual
    FROM given
),
profits AS (
    SELECT
        run,
        unnest(range(7)) AS place,
        0 - unnest([premium, catastrophe, reserve, credit, market, operational, loss])::DOUBLE AS profit
    FROM company_paths
    WHERE horizon = 'one_year' AND run = coalesce($run, run)
)
SELECT
    run,
    risk,
    actual,
    avg(profit) AS expected,
    -- Paths with the very same result count as half worse, so that a year without defaults is not an extreme one.
    avg((1 + sign(actual - profit)) / 2) AS percentile,
    avg((profit <= actual)::INTEGER) AS probability_as_bad,
    1 / nullif(probability_as_bad, 0) AS return_period
FROM profits JOIN actuals USING (place)
WHERE actual IS NOT NULL OR (SELECT count(actual) = 0 FROM actuals)
GROUP BY run, place, risk, actual
ORDER BY run, place
