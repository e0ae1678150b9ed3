-- Kinds of insurer, and entrants, whose ratio of premium to capital is under a tenth of the market's.
WITH groups AS (
    SELECT 'Insurers of the kind ''' || kind || '''' AS who, premium, capital FROM insurer_years
    UNION ALL SELECT 'Entrants past their second year', premium, capital FROM insurer_years WHERE entrant AND age > 2
),
market AS (SELECT sum(premium)::DOUBLE AS all_premium, sum(capital)::DOUBLE AS all_capital FROM insurer_years)
SELECT
    printf(
        '%s wrote next to nothing: %.2f%% of the market''s premium, with %.1f%% of its capital. See the view insurer_years.',
        who, 100 * sum(premium)::DOUBLE / all_premium, 100 * sum(capital)::DOUBLE / all_capital
    ) AS caution
FROM groups, market
GROUP BY who, all_premium, all_capital
HAVING sum(premium)::DOUBLE * all_capital < all_premium * sum(capital)::DOUBLE / 10
ORDER BY who
