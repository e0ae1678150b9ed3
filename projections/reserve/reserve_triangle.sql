-- Each known cell of the triangle, and how far the age-to-age ratio that leads to the cell lies from the development
-- factor.
-- class: The class.
-- origin: The origin.
-- development: The cell's column, numbered as in the triangle.
-- years_ago: How many years before the valuation the cell was known.
-- cumulative: The amount to date.
-- incremental: The amount to date, less the previous cell's; NULL if that cell is missing.
-- age_to_age: The amount to date, over the previous cell's.
-- is_used: Whether that ratio is used to estimate the factor.
-- residual: The amount less what the factor predicts, in standard deviations of Mack's model.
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
    -- A sigma that is only rounding error would give meaningless residuals.
    if(sigma > 1e-7, (cumulative::DOUBLE - factor * earlier::DOUBLE) / (sigma * sqrt(nullif(abs(earlier), 0)::DOUBLE)), NULL) AS residual,
    place
FROM cells
JOIN (SELECT run, class, origin, place FROM valued_origins) USING (run, class, origin)
LEFT JOIN (SELECT run, class, development AS step, factor, sigma FROM valued_steps) USING (run, class, step)
