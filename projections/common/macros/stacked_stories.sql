-- A company's stories, as bars that are stacked by risk. A risk that did better than its mean lies below 0.
-- $outcome: As in company_stories.
WITH _parts AS (
    SELECT
        story,
        share,
        unnest(range(6)) AS place,
        unnest(['premium', 'catastrophe', 'reserve', 'credit', 'market', 'operational']) AS risk,
        unnest([premium, catastrophe, reserve, credit, market, operational]) AS loss
    FROM company_stories
    WHERE outcome = $outcome
),
_stacked AS (SELECT *, sum(loss) OVER (PARTITION BY story, loss > 0 ORDER BY place) AS "end" FROM _parts WHERE abs(loss) >= 0.005)
SELECT format('{} ({:.3g}%)', story, round(100 * share, 1)) AS story, risk, loss, "end" - loss AS start, "end"
FROM _stacked
ORDER BY _stacked.story = 'other', share DESC, _stacked.story, place
