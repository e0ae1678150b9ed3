-- Each known cell of the triangle, and how far the ratio that leads to it lies from its factor.
-- class: The class.
-- origin: The origin.
-- development: The cell's column, as the triangle counts.
-- years_ago: How long before the valuation it was known.
-- cumulative: The amount to date.
-- incremental: That, less the cell before; NULL if that cell is missing.
-- age_to_age: The amount over the cell before.
-- is_used: Whether that ratio counts in the factor.
-- residual: The amount less what the factor expects, in standard deviations of Mack's model.
-- place: The origin's place in the triangle, from 1.
-- order: class, place, development
WITH cells AS (
    SELECT
        *,
        if(lag(age) OVER along = age - 1, lag(cumulative) OVER along, NULL) AS earlier,
        lag(development) OVER along AS step
    FROM valued_cells
    WINDOW along AS (PARTITION BY run, class, origin ORDER BY age)
)
SELECT
    run,
    class,
    origin,
    development,
    years_ago,
    cumulative,
    cumulative - if(age = 0, 0, earlier) AS incremental,
    cumulative::DOUBLE / nullif(earlier, 0)::DOUBLE AS age_to_age,
    is_used = 1 AS is_used,
    -- A sigma that is only rounding would make residuals of nothing.
    if(sigma > 1e-7, (cumulative::DOUBLE - factor * earlier::DOUBLE) / (sigma * sqrt(nullif(abs(earlier), 0)::DOUBLE)), NULL) AS residual,
    place
FROM cells
JOIN (SELECT run, class, origin, place FROM valued_origins) USING (run, class, origin)
LEFT JOIN (SELECT run, class, development AS step, factor, sigma FROM valued_steps) USING (run, class, step)
