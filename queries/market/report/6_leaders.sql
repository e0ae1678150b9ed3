-- Who leads: the insurers that lead most policies[, on the first path].
-- chart: bars label=insurer value=share colour=of
-- share: Share of the market (%)
-- behind: share = from underwriting.{figure} where path, insurer
--   is this insurer's total as a share of the whole market's.
SELECT
    'insurer ' || largest.insurer || ', ' || kind AS insurer,
    unnest(['policies led', 'premium']) AS "of",
    unnest([leading_share, premium_share]) AS share,
    unnest(['led', 'premium']) AS _figure,
    largest.insurer AS _insurer,
    (SELECT min(first_path) FROM runs) AS _path
FROM (
    SELECT
        insurer, kind, sum(led) / nullif(sum(sum(led)) OVER (), 0) AS leading_share,
        sum(premium)::DOUBLE / nullif(sum(sum(premium)) OVER (), 0)::DOUBLE AS premium_share
    FROM underwriting JOIN insurers USING (run, path, insurer)
    WHERE path = (SELECT min(first_path) FROM runs)
    GROUP BY insurer, kind
    ORDER BY leading_share DESC, insurer
    LIMIT 8
) AS largest
