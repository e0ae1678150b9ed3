-- The best deductible is the highest or the lowest that was tried.
SELECT
    'The best option, ' || option || ', is on the edge of what was tried: it has the ' || if(deductible = highest, 'highest', 'lowest')
        || ' deductible. Try ' || if(deductible = highest, 'higher', 'lower') || ' deductibles, in insurance.deductibles or with search.lowest and search.highest.' AS caution
FROM (SELECT option, deductible, min(deductible) OVER () AS lowest, max(deductible) OVER () AS highest FROM buyer_growth)
SEMI JOIN (SELECT option FROM buyer_ranking WHERE rank = 1) USING (option)
WHERE lowest < highest AND (deductible = highest OR (deductible = lowest AND lowest > 0))
