-- The paths that set the capital, and the paths that end in ruin, grouped into a few typical stories.
-- A path's story names the risk that lost most, and also the second risk if that lost at least a third as much.
-- outcome: `one_year` or `ultimate` for the paths that make up the capital on that horizon, or `ruin` for the ruined
--     paths.
-- story: For example, `reserve` or `catastrophe, with credit`. All but the five commonest stories are grouped as
--     `other`.
-- share: The story's share of that outcome's paths.
-- paths: How many paths have the story.
-- typical_path: The path whose losses are nearest to the story's means.
-- year: The mean year of ruin; NULL for the other outcomes.
-- loss: The sum of the next six columns.
-- premium: The story's mean loss from premium risk, less that risk's mean over all paths. For `ruin` no mean is
--     subtracted, and the loss is summed over the years until ruin.
-- catastrophe: The same for catastrophe risk.
-- reserve: The same for reserve risk.
-- credit: The same for credit risk.
-- market: The same for market risk.
-- operational: The same for operational risk.
-- order: outcome, story = 'other', share DESC, story
WITH horizons AS MATERIALIZED (FROM company_paths),
of_capital AS (
    SELECT
        run,
        path,
        horizon AS outcome,
        weight,
        NULL::INTEGER AS year,
        unnest(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational']) AS risk,
        unnest([premium, catastrophe, reserve, credit, market, operational]) - unnest(means) AS excess
    FROM capital_paths
    JOIN horizons USING (run, path, horizon)
    JOIN (
        SELECT run, horizon, [avg(premium), avg(catastrophe), avg(reserve), avg(credit), avg(market), avg(operational)] AS means
        FROM horizons
        GROUP BY run, horizon
    ) USING (run, horizon)
    SEMI JOIN (FROM company_capital WHERE capital + expected_profit > 0.01) USING (run, horizon)
    WHERE weight > 0
),
of_ruin AS (
    SELECT run, path, 'ruin' AS outcome, 1.0 AS weight, max(year) AS year, risk, sum(loss)::DOUBLE AS excess
    FROM risk_years SEMI JOIN own_funds_exhausted USING (run, path)
    GROUP BY run, path, risk
),
excesses AS MATERIALIZED (FROM of_capital UNION ALL FROM of_ruin),
named AS (
    SELECT run, outcome, path, weight, risks[1] || if(sizes[2] > 0 AND sizes[2] >= sizes[1] / 3, ', with ' || risks[2], '') AS name
    FROM (
        SELECT run, outcome, path, weight, list(risk ORDER BY excess DESC, risk) AS risks, list(excess ORDER BY excess DESC) AS sizes
        FROM excesses
        GROUP BY ALL
    )
),
commonest AS (
    SELECT run, outcome, name, name AS story
    FROM named
    GROUP BY run, outcome, name
    QUALIFY row_number() OVER (PARTITION BY run, outcome ORDER BY round(sum(weight), 9) DESC, name) <= 5
),
sorted AS (
    SELECT
        excesses.*,
        coalesce(story, 'other') AS own_story,
        sum(excess * excesses.weight) OVER alike / sum(excesses.weight) OVER alike AS mean_excess
    FROM excesses JOIN named USING (run, outcome, path) LEFT JOIN commonest USING (run, outcome, name)
    WINDOW alike AS (PARTITION BY run, outcome, coalesce(story, 'other'), risk)
),
each_path AS (
    SELECT
        run,
        outcome,
        own_story AS story,
        path,
        weight,
        year,
        sum((excess - mean_excess) ** 2)::FLOAT AS distance,
        map(list(risk), list(mean_excess)) AS means
    FROM sorted
    GROUP BY ALL
),
stories AS (
    SELECT
        run,
        outcome,
        story,
        sum(weight) / sum(sum(weight)) OVER (PARTITION BY run, outcome) AS share,
        count(*) AS paths,
        first(path ORDER BY distance, path) AS typical_path,
        avg(year) AS year,
        any_value(means) AS means
    FROM each_path
    GROUP BY run, outcome, story
)
SELECT
    * EXCLUDE (means),
    list_sum(map_values(means)) AS loss,
    means['premium'] AS premium,
    means['catastrophe'] AS catastrophe,
    means['reserve'] AS reserve,
    means['credit'] AS credit,
    means['market'] AS market,
    means['operational'] AS operational
FROM stories
