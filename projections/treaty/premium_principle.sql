-- The principle of a run's technical premiums, if it has one. A target return is met on the gross loss, cut off at the assets.
-- principle: The principle.
-- parameter: Its parameter, given or solved; NULL with too few years for the assets, or if they are 0.
-- assets: With a target return: the capital measure of the gross loss.
-- premium: With a target return: the premium that earns it on the rest of those assets.
SELECT run, principle, coalesce(settings.parameter, solved.parameter) AS parameter, assets, premium
FROM treaty_settings AS settings LEFT JOIN target_returns AS solved USING (run)
WHERE principle IS NOT NULL
