-- Until the last policy has run off, owners receive only profit, or capital that the book does not need.
-- needs: ProfitDistributed RunOffCompleted
WITH returned AS (SELECT path, seq, day // 360 + 1 AS year, insurer_id AS insurer, amount FROM capital_returned)
SELECT path, paid.seq, 'Insurer ' || insurer || ' distributed more than its profit, or went below its first capital.' AS detail
FROM (SELECT path, seq, day // 360 + 1 AS year, insurer_id AS insurer FROM profit_distributed) AS paid
JOIN capital USING (path, year, insurer) JOIN insurers USING (path, insurer)
LEFT JOIN returned USING (path, year, insurer) LEFT JOIN solvency USING (path, year, insurer)
WHERE closing + coalesce(amount, 0) < greatest(opening, coalesce(stake + unearned, initial_capital))
UNION ALL
SELECT path, seq, 'Insurer ' || insurer || ' gave back unearned premium, or capital that its book needs.'
FROM returned JOIN capital USING (path, year, insurer) LEFT JOIN solvency USING (path, year, insurer)
WHERE (closing - unearned >= greatest(requirement, stake)) IS NOT TRUE
UNION ALL
SELECT path, seq, 'Insurer ' || insurer || ' returned its capital while it was writing, or had policies in force.'
FROM (SELECT path, seq, day // 360 + 1 AS year, insurer_id AS insurer FROM run_off_completed)
JOIN underwriting USING (path, year, insurer) JOIN insurers USING (path, insurer)
WHERE policies > 0 OR (least(insolvency_year, withdrawal_year) <= year) IS NOT TRUE
