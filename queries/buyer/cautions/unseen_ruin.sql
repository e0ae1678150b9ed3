-- Going uninsured is best, but too few histories were run to show a ruin that would reverse that.
-- With no ruin in N histories, its probability may still be 3 / N, at 95% confidence.
WITH unseen AS (
    SELECT histories, least(3 / histories, 1) AS probability
    FROM (SELECT count(*) AS histories FROM buyer_histories WHERE option = 'uninsured' HAVING count(ruin_year) = 0)
)
SELECT
    'Going uninsured is best here, but no uninsured history was ruined, and there are only ' || format('{:,}', histories)
        || '. A ruin too rare to show in so few could make insurance better. Add paths.' AS caution
FROM unseen, buyer_settings, (SELECT growth_behind FROM buyer_ranking WHERE rank = 2)
WHERE 'uninsured' IN (SELECT option FROM buyer_ranking WHERE rank = 1)
    AND probability * ln(capital::DOUBLE / ruin_equity::DOUBLE) / years > growth_behind
