-- The charges to the classes add up to the cost of their treaties' reinstatements, and each year's result is the sum of
-- its parts.
-- needs: ClassCharged UnderwritingYearClosed
WITH charged AS (SELECT path, programme, treaty, max(seq) AS seq, sum(reinstatement_rate) AS rate FROM class_charged GROUP BY ALL),
reinstated AS (
    SELECT path, programme, treaty, reinstatement_rate FROM treaty_year_closed SEMI JOIN programme_year_closed USING (path, programme)
    WHERE (SELECT basis = 'result' FROM treaty_settings)
),
costs AS (
    SELECT
        path, programme, sum(paid) AS ceded, sum(paid * coalesce(reinstatement_rate, 0)) AS reinstating, 0.011 * count(*) + 1e-12 * (ceded + reinstating) AS slack,
        sum(paid * coalesce((terms ->> 'ceding_commission')::DOUBLE, 0) + coalesce(adjusted, 0)) AS returned
    FROM (
        SELECT path, programme, treaty, terms, coalesce(settled.premium, (terms ->> 'premium')::DECIMAL(18, 2), proportional) AS paid
        FROM (SELECT path, programme FROM underwriting_year_closed) JOIN treaty_terms USING (programme)
        JOIN (SELECT programme, treaty, premium AS proportional FROM treaty_prices) USING (programme, treaty)
        LEFT JOIN premium_settled AS settled USING (path, programme, treaty)
    )
    LEFT JOIN treaty_year_closed USING (path, programme, treaty)
    LEFT JOIN (SELECT path, programme, treaty, sum(amount) AS adjusted FROM commission_settled GROUP BY ALL) USING (path, programme, treaty)
    GROUP BY path, programme
)
SELECT path, seq, 'The classes were not charged the reinstatements of ' || treaty || ' of ' || programme || '.' AS detail
FROM charged FULL JOIN reinstated USING (path, programme, treaty)
WHERE abs(coalesce(rate, 0) - coalesce(reinstatement_rate, 0)) > 1e-9
UNION ALL
SELECT path, own.seq, 'The result under ' || programme || ' does not add up.'
FROM underwriting_year_closed AS own JOIN programme_year_closed AS claims USING (path, programme) LEFT JOIN costs USING (path, programme),
    (SELECT coalesce(sum(premium), 0) AS written, sum(expenses) AS spent, 0.011 * count(*) AS rounding FROM class_premiums)
WHERE result <> premium - ceded_premium - reinstatement_premium + commission - claims.net - expenses OR own.net <> claims.net
    OR premium <> written OR abs(expenses - spent) > rounding
    OR greatest(abs(ceded_premium - coalesce(costs.ceded, 0)), abs(reinstatement_premium - coalesce(reinstating, 0)), abs(commission - coalesce(returned, 0)))
        > coalesce(slack, 0)
