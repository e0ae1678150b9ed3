-- The residuals have a calendar-year trend, which the chain ladder assumes that they do not.
WITH residuals AS (
    SELECT class, residual, years_ago - avg(years_ago) OVER (PARTITION BY class, development) AS earlier
    FROM reserve_triangle
    WHERE is_used AND residual IS NOT NULL
),
-- Each step's factor removes that step's mean, so each date is measured from the mean date of its step.
trends AS (
    SELECT class, -sum(residual * earlier) / sqrt(sum(earlier ** 2)) AS score
    FROM residuals
    GROUP BY class
    HAVING sum(earlier ** 2) > 0 AND abs(score) > 2.3
),
named AS (
    SELECT score > 0 AS is_rising, list(class ORDER BY abs(score) DESC) AS classes FROM trends GROUP BY ALL
)
SELECT
    'The age-to-age ratios of ' || array_to_string(classes[:5], ', ') || if(len(classes) > 5, ' and ' || (len(classes) - 5) || ' more', '')
        || ' have ' || if(is_rising, 'risen', 'fallen') || ' over the calendar years, by more than randomness explains. If that trend continues, '
        || 'the reserve is too ' || if(is_rising, 'low', 'high') || '. To use only the recent ratios, set the key `last`.' AS caution
FROM named
ORDER BY is_rising DESC
