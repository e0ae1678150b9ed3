-- The premium principle of a run's technical premiums, if it has one. A target return is met on the gross loss, capped
-- at the assets.
-- principle: The principle.
-- parameter: The principle's parameter, given or solved for. It is NULL if the assets are 0, or if there are too few
--     years to measure them.
-- assets: With a target return, the scenario's risk measure of the gross loss.
-- premium: With a target return, the premium that earns that return on the capital, which is the assets less the
--     premium.
SELECT run, principle, coalesce(settings.parameter, solved.parameter) AS parameter, assets, premium
FROM treaty_settings AS settings LEFT JOIN target_returns AS solved USING (run)
WHERE principle IS NOT NULL
