-- Under each option the company suffers exactly the losses to which its revenue exposes it, and keeps each one at least
-- up to its deductible.
-- record: all
WITH met AS (
    SELECT loss.path, loss.seq AS cause, option, amount, least(amount, deductible) AS least_kept
    FROM loss_arose AS loss JOIN cover_bought AS cover ON cover.path = loss.path AND cover.day = loss.day // 360 * 360
    WHERE revenue_point < revenue
)
SELECT path, cause AS seq, 'This loss was not shared as it should be under ' || option || '.' AS detail
FROM met FULL JOIN loss_shared USING (path, cause, option)
WHERE (retained + recovered = amount AND retained >= least_kept AND recovered >= 0) IS NOT TRUE
