-- Relationship scores lie from 0 to 1. A broker that does not shop around asks insurers in order of score, and each
-- insurer that is asked answers once.
-- needs: SlipShown
-- record: all
WITH answers AS (
    SELECT path, cause AS seq, insurer_id, count(*) AS answers
    FROM (
        SELECT path, cause, insurer_id FROM lead_quoted
        UNION ALL SELECT path, cause, insurer_id FROM line_offered
        UNION ALL SELECT path, cause, insurer_id FROM line_declined
    )
    GROUP BY ALL
)
SELECT path, seq, 'Insurer ' || insurer_id || ' was asked out of turn, or did not answer once.' AS detail
FROM slip_shown LEFT JOIN answers USING (path, seq, insurer_id)
QUALIFY answers IS DISTINCT FROM 1 OR relationship NOT BETWEEN 0 AND 1
    OR (
        relationship > lag(relationship) OVER (PARTITION BY path, submission_id ORDER BY seq)
        AND (SELECT bool_and((scenario ->> 'shopping') IS NULL) FROM eras)
    )
