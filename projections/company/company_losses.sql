-- The fall in own funds on each path, by class and risk. A profit is negative.
-- horizon: `one_year` or `ultimate`.
-- class: The class; NULL for market and operational risk, which belong to the whole company.
-- risk: The risk.
-- loss: The part of the fall that is due to this class and risk.
-- order: path, horizon, class, risk
-- one: horizon
WITH parts AS (
    SELECT
        run,
        path,
        class_name AS class,
        unnest(['premium', 'catastrophe', 'reserve', 'credit']) AS risk,
        unnest([premium, catastrophe, reserve, credit]) AS first_year,
        unnest([later_premium, later_catastrophe, later_reserve, later_credit]) AS later
    FROM class_run_off
    UNION ALL
    SELECT run, path, NULL, unnest(['market', 'operational']), unnest([market, operational]), 0
    FROM year_attributed
    WHERE day < 360
)
SELECT run, path, 'one_year' AS horizon, class, risk, first_year AS loss FROM parts
UNION ALL
SELECT run, path, 'ultimate', class, risk, first_year + later FROM parts
-- explains: loss
SELECT * EXCLUDE (line), unnest(['one_year', 'ultimate']) AS horizon FROM company_entries WHERE year = 1
-- explains: loss
WITH developments AS (
    SELECT path, seq, day // 360 + 1 AS year, class_name AS class, 'reserve' AS risk, 'development' AS item, loss
    FROM reserves_developed
    WHERE day >= 360
),
releases AS (
    SELECT path, seq, class_name AS class, risk, 'risk margin' AS item, -risk_margin AS loss FROM provisions_set WHERE day < 360
),
known AS (FROM developments UNION ALL BY NAME FROM releases),
wholes AS (
    SELECT
        path,
        seq,
        class_name AS class,
        unnest(['premium', 'catastrophe', 'reserve', 'credit']) AS risk,
        unnest([later_premium, later_catastrophe, later_reserve, later_credit]) AS later
    FROM class_run_off
)
SELECT *, 'ultimate' AS horizon FROM known
UNION ALL BY NAME
SELECT
    path,
    if(risk = 'credit', coalesce(of_the_failure, seq), seq) AS seq,
    class,
    risk,
    if(risk = 'credit', 'bad debts', 'the rest of the run-off') AS item,
    later - coalesce(so_far, 0) AS loss,
    'ultimate' AS horizon
FROM wholes
LEFT JOIN (SELECT path, class, risk, sum(loss) AS so_far FROM known GROUP BY ALL) USING (path, class, risk)
LEFT JOIN (SELECT path, min(seq) AS of_the_failure FROM reinsurer_failed GROUP BY path) USING (path)
-- explains: loss
-- when: enough
SELECT path, horizon, class, risk, loss FROM company_losses
