-- Each year under each programme. Gross = ceded + net.
-- paths: all
-- programme: The programme; `gross` for none.
-- gross: Claims.
-- ceded: Recoveries.
-- net: Claims less recoveries.
-- worst_event: The largest net loss from one event.
-- seq: The event that closed the year, for `why`.
-- premium: The classes' gross premium. One that is not given counts as 0.
-- ceded_premium: The treaties' premiums.
-- reinstatement_premium: What was paid to reinstate them.
-- commission: Their commissions.
-- expenses: The classes' expenses.
-- underwriting_result: Premium and commission, less ceded and reinstatement premiums, net claims and expenses.
-- order: path, seq
WITH prices AS (
    SELECT
        run, programme, treaty, premium_basis = 'swing' AS swings, if(swings, 0, premium)::DECIMAL(38, 2) AS fixed_premium, premium,
        (premium * coalesce((terms ->> 'ceding_commission')::DOUBLE, 0))::DECIMAL(38, 2) AS fixed_commission
    FROM treaty_layers JOIN treaty_terms USING (run, programme, treaty) ANTI JOIN search_candidates USING (run, programme)
),
fixed AS (
    SELECT run, programme, sum(fixed_premium) AS fixed_premium, sum(fixed_commission) AS fixed_commission FROM prices GROUP BY run, programme
),
varying AS (
    SELECT run, path, programme, sum(swing) AS swing, sum(reinstating) AS reinstating, sum(adjusting) AS adjusting
    FROM (
        SELECT run, path, programme, (premium * reinstatement_rate)::DECIMAL(18, 2) AS reinstating
        FROM treaty_year_closed JOIN prices USING (run, programme, treaty) WHERE reinstatement_rate > 0
        UNION ALL BY NAME
        SELECT run, path, programme, premium AS swing FROM premium_settled SEMI JOIN (SELECT * FROM prices WHERE swings) USING (run, programme, treaty)
        UNION ALL BY NAME
        SELECT run, path, programme, amount AS adjusting FROM commission_settled
    )
    GROUP BY run, path, programme
)
SELECT
    run, path, programme, ceded + net AS gross, ceded, net, worst_event, seq, premium,
    coalesce(fixed_premium, 0) + coalesce(swing, 0) AS ceded_premium, coalesce(reinstating, 0) AS reinstatement_premium,
    coalesce(fixed_commission, 0) + coalesce(adjusting, 0) AS commission, expenses,
    premium - ceded_premium - reinstatement_premium + commission - net - expenses AS underwriting_result
FROM programme_year_closed
JOIN (SELECT run, coalesce(sum(premium), 0) AS premium, sum(expenses) AS expenses FROM class_premiums GROUP BY run) USING (run)
LEFT JOIN fixed USING (run, programme)
LEFT JOIN varying USING (run, path, programme)
