-- The principle of a run's technical premiums, if it has one. A target return is met on the gross loss, cut off at the assets.
-- principle: The principle.
-- parameter: Its parameter, given or solved; NULL with too few years for the assets, or if they are 0.
-- assets: With a target return: the capital measure of the gross loss.
-- premium: With a target return: the premium that earns it on the rest of those assets.
WITH RECURSIVE outcomes AS (
    SELECT
        run, net::DOUBLE AS loss, count(*) AS alike, sum(alike) OVER (PARTITION BY run ORDER BY loss DESC)::BIGINT AS worst_years,
        lag(loss, 1, 0) OVER (PARTITION BY run ORDER BY loss) AS below
    FROM programme_year_closed SEMI JOIN (SELECT run FROM treaty_settings WHERE target_return IS NOT NULL) USING (run)
    WHERE programme = 'gross' GROUP BY run, net
),
backing AS (
    SELECT
        run, max(loss) FILTER (years - worst_years < ceil(years * level - 1e-7))
            + if(measure = 'var', 0, coalesce(sum((loss - below) * worst_years) FILTER (years - worst_years >= ceil(years * level - 1e-7)), 0))
            / years / (1 - level) AS assets
    FROM outcomes JOIN treaty_settings USING (run) WHERE years * (1 - level) >= 1 - 1e-7 GROUP BY run, measure, years, level
),
targets AS (
    SELECT
        run, principle, assets, sum(least(loss, assets) * alike) / years AS mean,
        sqrt(greatest(sum(least(loss, assets) ** 2 * alike) / years - mean ** 2, 0)) AS sd,
        (mean + target_return * assets) / (1 + target_return) AS premium
    FROM outcomes JOIN backing USING (run) JOIN treaty_settings USING (run) WHERE assets > 0
    GROUP BY run, principle, assets, years, target_return
),
-- Slices of the assets whose odds of being used are within 0.2% are priced as one.
slices AS (
    SELECT run, sum(width) AS width, sum(width * chance) / sum(width) AS chance, sum(width * score) / sum(width) AS score
    FROM (SELECT run, worst_years, least(loss, assets) - below AS width FROM outcomes JOIN targets USING (run) WHERE least(loss, assets) > below)
    JOIN year_chances USING (run, worst_years)
    GROUP BY run, floor(500 * ln(chance / greatest(1 - chance, 0.5 ** 50)))
),
-- Halves a strength between 0, which gives the mean, and 1, which gives the assets.
search AS (
    SELECT run, principle, premium, 1 AS step, 0.5::DOUBLE AS strength FROM targets WHERE principle <> 'standard_deviation'
    UNION ALL
    SELECT run, principle, premium, step + 1, strength + if(sum(width * distorted) < premium, 1, -1) * 0.5 ** (step + 1)
    FROM (
        SELECT
            *, score - ln(1 - strength) AS shifted, abs(shifted) AS x,
            -- Hart's approximation of the normal tail.
            exp(-x * x / 2) * ((((((0.0352624965998911 * x + 0.700383064443688) * x + 6.37396220353165) * x + 33.912866078383) * x + 112.079291497871) * x + 221.213596169931) * x + 220.206867912376)
                / (((((((0.0883883476483184 * x + 1.75566716318264) * x + 16.064177579207) * x + 86.7807322029461) * x + 296.564248779674) * x + 637.333633378831) * x + 793.826512519948) * x + 440.413735824752) AS tail,
            CASE principle WHEN 'wang' THEN if(shifted > 0, 1 - tail, tail) WHEN 'proportional_hazard' THEN chance ** (1 - strength)
                WHEN 'dual' THEN 1 - greatest(1 - chance, 0) ** (1 / (1 - strength)) ELSE least(chance / (1 - strength), 1) END AS distorted
        FROM search JOIN slices USING (run) WHERE step < 36
    )
    GROUP BY run, principle, premium, step, strength
)
SELECT
    run, settings.principle,
    coalesce(
        parameter,
        CASE settings.principle WHEN 'standard_deviation' THEN if(sd = 0, 0, (premium - mean) / sd) WHEN 'wang' THEN -ln(1 - strength)
            WHEN 'proportional_hazard' THEN 1 - strength WHEN 'dual' THEN 1 / (1 - strength) ELSE strength END
    ) AS parameter,
    assets, premium
FROM treaty_settings AS settings
LEFT JOIN targets USING (run)
LEFT JOIN (SELECT run, arg_max(strength, step) AS strength FROM search GROUP BY run) USING (run)
WHERE settings.principle IS NOT NULL
