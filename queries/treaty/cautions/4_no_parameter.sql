-- A target return that nothing can be solved from.
SELECT
    'The target return cannot be met, because the gross loss has no assets at this level, so technical premiums bear no charge for risk. '
        || 'Give technical_premium.parameter, or raise capital.level or paths.' AS caution
FROM premium_principle WHERE parameter IS NULL
