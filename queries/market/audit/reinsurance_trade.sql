-- Traded treaties are paid for as quoted, and their accounts match what happened. Reinsurers write within their
-- capital, and keep the capital that they need.
-- needs: ProgrammeChosen
-- record: all
WITH flows AS (
    SELECT
        path, day // 360 + 1 AS year, insurer_id, treaty, sum(part) AS part, sum(amount) FILTER (day % 360 = 0) AS deposit,
        coalesce(sum(amount), 0) AS charged, coalesce(sum(recovery), 0)::DOUBLE AS recovery, count(*) FILTER (recovery > 0) AS occurrences,
        bool_or(reinsurer_id IN (SELECT reinsurer_id FROM reinsurer_year_closed AS firm WHERE firm.path = made.path
            AND firm.day // 360 = made.day // 360 AND firm.capital = 0)) AS short_of_cash
    FROM (
        SELECT path, day, insurer_id, treaty, reinsurer_id, part FROM treaty_placed
        UNION ALL BY NAME SELECT path, day, insurer_id, treaty, amount FROM reinsurance_premium_charged
        UNION ALL BY NAME SELECT path, day, insurer_id, treaty, recovery FROM occurrence_ceded
    ) AS made
    WHERE path IN (SELECT path FROM programme_chosen)
    GROUP BY path, year, insurer_id, treaty HAVING sum(part) > 0
),
bought AS (
    SELECT path, quote.seq, day // 360 + 1 AS year, insurer_id, treaty, part, premium
    FROM treaty_quoted AS quote SEMI JOIN programme_chosen USING (path, day, insurer_id, programme)
),
firms AS (
    SELECT
        closed.*, closed.capital + distributed - premium + claims AS opening, failed.seq IS NOT NULL AS has_failed,
        round((scenario ->> '$.reinsurance.market.target_solvency')::DOUBLE * closing.requirement::DOUBLE, 2) AS target,
        renewal.requirement
    FROM reinsurer_year_closed AS closed
    JOIN eras ON closed.day BETWEEN first_day AND last_day
    JOIN reinsurer_tail_modelled AS closing USING (path, day, reinsurer_id)
    LEFT JOIN reinsurer_tail_modelled AS renewal
        ON (renewal.path, renewal.reinsurer_id, renewal.day) = (closed.path, closed.reinsurer_id, closed.day - 359)
    LEFT JOIN reinsurer_defaulted AS failed ON failed.path = closed.path AND failed.reinsurer_id = closed.reinsurer_id AND failed.seq < closed.seq
)
SELECT path, coalesce(account.seq, bought.seq) AS seq, 'The treaty ' || treaty || ' of insurer ' || insurer_id || ' was not placed, paid for or accounted for as agreed.' AS detail
FROM flows
FULL JOIN bought USING (path, year, insurer_id, treaty)
FULL JOIN (SELECT *, day // 360 + 1 AS year FROM treaty_accounted) AS account USING (path, year, insurer_id, treaty)
WHERE (
    flows.part = bought.part AND flows.part = account.part AND coalesce(deposit, 0) = bought.premium
    AND (charged = account.premium OR short_of_cash) AND account.occurrences = flows.occurrences
    AND abs(account.recovery::DOUBLE - flows.recovery * flows.part / 1e4) <= 0.01 * flows.occurrences + 1e-12 * flows.recovery
) IS NOT TRUE
UNION ALL
SELECT path, seq, 'Reinsurer ' || reinsurer_id || ' wrote beyond its capital, or did not keep just the profit that it needed.'
FROM firms
WHERE (
    requirement <= opening::DOUBLE * (1 + 1e-12) + 0.01
    AND (has_failed OR abs(distributed::DOUBLE - greatest(least((premium - claims)::DOUBLE, (capital + distributed)::DOUBLE - target), 0))
        <= 0.011 + 1e-14 * capital::DOUBLE)
) IS NOT TRUE
UNION ALL
SELECT path, chosen.seq, 'Insurer ' || insurer_id || ' chose cover that costs more than the capital that it frees.'
FROM programme_chosen AS chosen
JOIN (SELECT path, insurer AS insurer_id, kind FROM insurers) USING (path, insurer_id)
JOIN insurer_terms USING (kind) JOIN eras USING (first_day)
WHERE day BETWEEN first_day AND eras.last_day AND capital_without > 0 AND (scenario ->> '$.reinsurance.market.insurers_choose') = 'true'
    AND cost::DOUBLE - 0.2 - 1e-12 * capital_without::DOUBLE > (capital_without - capital_needed)::DOUBLE
        * coalesce(terms ->> 'target_return_on_capital', scenario ->> '$.solvency.cost_of_capital')::DOUBLE
