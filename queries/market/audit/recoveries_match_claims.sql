-- A treaty treats an asset's layers as one risk, net of the treaties that inure to it, and pays what its annual terms
-- allow.
-- needs: ReinsurerFounded
-- record: all
WITH risks AS (
    SELECT
        claim.path, claim.day // 360 + 1 AS year, insurer_id AS insurer, coalesce(loss.cause, loss.seq) AS occurrence,
        claim.asset_id, line, sum(amount)::DOUBLE AS amount
    FROM claim_notified AS claim JOIN insured_loss AS loss ON loss.path = claim.path AND loss.seq = claim.cause
    GROUP BY ALL
),
ceded AS (
    SELECT
        made.path, made.seq, made.day // 360 + 1 AS year, made.insurer_id AS insurer, coalesce(loss.cause, loss.seq) AS occurrence,
        treaty, subject::DOUBLE AS subject, layer_loss::DOUBLE AS layer_loss, recovery::DOUBLE AS recovery
    FROM occurrence_ceded AS made
    JOIN claim_notified AS claim ON claim.path = made.path AND claim.seq = made.cause
    JOIN insured_loss AS loss ON loss.path = made.path AND loss.seq = claim.cause
),
held AS (
    SELECT path, year, insurer, terms.* EXCLUDE (run, year, terms)
    FROM programmes_held JOIN outward_terms AS terms USING (year, programme)
    SEMI JOIN (SELECT path, day // 360 + 1 AS year, insurer_id AS insurer FROM treaty_placed) USING (path, year, insurer)
),
meetings AS (
    SELECT
        held.*, occurrence, ceded.* EXCLUDE (path, year, insurer, occurrence, treaty), claims, count(*) OVER tower AS in_tower,
        list_transform(
            list_filter(claims, lambda claim: lines IS NULL OR list_contains(lines, claim.line)), lambda claim: claim.amount
        ) AS amounts,
        coalesce(sum(recovery) OVER below, 0) AS inured,
        -- What inures is known claim by claim only if it covers every line, and in proportion.
        coalesce(bool_and(lines IS NULL) FILTER (recovery > 0) OVER below AND lines IS NULL, true) AS subject_known,
        coalesce(bool_and(type <> 'per_risk_xl' AND (type <> 'quota_share' OR coalesce(annual_cover, aggregate_deductible) = 0))
            FILTER (recovery > 0) OVER below OR len(claims) = 1, true) AS in_proportion,
        coalesce(sum(subject) OVER earlier, 0) AS subject_before, coalesce(sum(layer_loss) OVER earlier, 0) AS losses_before
    FROM (SELECT path, year, insurer, occurrence, list({line: line, amount: amount}) AS claims FROM risks GROUP BY ALL)
    JOIN held USING (path, year, insurer)
    LEFT JOIN ceded USING (path, year, insurer, occurrence, treaty)
    WINDOW
        tower AS (PARTITION BY path, insurer, occurrence, step),
        below AS (PARTITION BY path, insurer, occurrence ORDER BY step RANGE BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING),
        earlier AS (PARTITION BY path, year, insurer, treaty ORDER BY occurrence ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
),
due AS (
    SELECT
        *, coalesce(list_sum(amounts), 0) AS gross, if(subject_known, gross - inured, subject) AS seen,
        if(type = 'aggregate_xl', subject_before, 0) - attachment AS start, 0.011 * (len(claims) + 1) + 1e-12 * gross AS slack,
        CASE
            WHEN type <> 'per_risk_xl' THEN least(greatest(start + seen, 0), layer_limit) - least(greatest(start, 0), layer_limit)
            WHEN subject_known AND in_proportion AND gross > 0
                THEN list_sum(list_transform(amounts, lambda amount: least(greatest(amount * seen / gross - attachment, 0), layer_limit)))
        END AS layer_due,
        share * (
            least(greatest(losses_before + layer_loss - aggregate_deductible, 0), annual_cover)
            - least(greatest(losses_before - aggregate_deductible, 0), annual_cover)
        ) AS recovery_due
    FROM meetings
)
SELECT path, coalesce(seq, occurrence) AS seq, 'The treaty ' || treaty || ' of insurer ' || insurer || ' did not take what these claims imply.' AS detail
FROM due
WHERE abs(subject - seen) > slack OR (seen IS NOT NULL AND abs(coalesce(layer_loss, 0) - layer_due) > slack)
    -- Treaties of one priority together take no more than the loss.
    OR recovery - recovery_due > slack + 1e-12 * losses_before OR (in_tower = 1 AND recovery_due - recovery > slack + 1e-12 * losses_before)
