-- The premium principle's parameter cannot be solved from the target return.
SELECT
    'The target return cannot be met, because the risk measure of the gross loss is 0 or unknown at this level. So technical premiums include no charge for risk. '
        || 'Give technical_premium.parameter, or raise capital.level or paths.' AS caution
FROM premium_principle WHERE parameter IS NULL
