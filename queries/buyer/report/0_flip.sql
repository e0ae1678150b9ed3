-- A ruined company counts as ending with equity of {ruin_equity}. If that amount were {side} {flips_at}, {instead} would be best.
-- behind: * = from buyer_recommendation
SELECT
    ruin_equity, if(option_above IS NULL, 'below', 'above') AS side, coalesce(flips_above, flips_below) AS flips_at,
    coalesce(option_above, option_below) AS instead
FROM buyer_recommendation
