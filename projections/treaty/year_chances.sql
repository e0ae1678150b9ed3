-- For a run that prices with a distortion, the probability that a year is among a given number of the worst years.
-- worst_years: The number of worst years, from 1.
-- chance: That number divided by the number of years.
-- score: For Wang's distortion, the standard normal quantile of that probability, by Acklam's approximation.
-- order: worst_years
WITH chances AS (
    SELECT run, principle, unnest(range(1, years + 1)) AS worst_years, years
    FROM treaty_settings WHERE principle <> 'standard_deviation'
),
terms AS (
    SELECT
        run, principle, worst_years, worst_years / years AS chance, chance - 0.5 AS q, q * q AS r,
        sqrt(-2 * ln(greatest(least(chance, 1 - chance), 0.5 ** 200))) AS t
    FROM chances
)
SELECT
    run, worst_years, chance,
    CASE
        WHEN principle <> 'wang' THEN NULL
        WHEN abs(q) < 0.47575 THEN
            q * (((((-39.69683028665376 * r + 220.9460984245205) * r - 275.9285104469687) * r + 138.357751867269) * r - 30.66479806614716) * r + 2.506628277459239)
            / (((((-54.47609879822406 * r + 161.5858368580409) * r - 155.6989798598866) * r + 66.80131188771972) * r - 13.28068155288572) * r + 1)
        ELSE
            -sign(q) * (((((-0.007784894002430293 * t - 0.3223964580411365) * t - 2.400758277161838) * t - 2.549732539343734) * t + 4.374664141464968) * t + 2.938163982698783)
            / ((((0.007784695709041462 * t + 0.3224671290700398) * t + 2.445134137142996) * t + 3.754408661907416) * t + 1)
    END AS score
FROM terms
