-- The distortion function with which a run sets technical premiums, if it has one.
-- worst_years: A number of the run's worst years, from 1.
-- chance: The probability of those years.
-- distorted: Their distorted probability, which is their weight in a premium.
-- order: worst_years
WITH terms AS (
    SELECT
        *, score + parameter AS shifted, abs(shifted) AS x,
        -- Hart's approximation of the normal tail.
        exp(-x * x / 2) * ((((((0.0352624965998911 * x + 0.700383064443688) * x + 6.37396220353165) * x + 33.912866078383) * x + 112.079291497871) * x + 221.213596169931) * x + 220.206867912376)
            / (((((((0.0883883476483184 * x + 1.75566716318264) * x + 16.064177579207) * x + 86.7807322029461) * x + 296.564248779674) * x + 637.333633378831) * x + 793.826512519948) * x + 440.413735824752) AS tail
    FROM year_chances JOIN premium_principle USING (run) WHERE parameter IS NOT NULL
)
SELECT
    run, worst_years, chance,
    CASE principle WHEN 'wang' THEN if(shifted > 0, 1 - tail, tail) WHEN 'proportional_hazard' THEN chance ** parameter
        WHEN 'dual' THEN 1 - (1 - chance) ** parameter ELSE least(chance / (1 - parameter), 1) END AS distorted
FROM terms
