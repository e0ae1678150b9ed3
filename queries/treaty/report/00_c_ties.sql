-- {ties}.
-- paper: first
-- headline: yes
-- needs: search_candidates
SELECT
    if(count(*) FILTER (tied_with_best) = 0, 'Every other candidate ' || if(count(rank) < count(*), 'that is allowed ', '') || 'costs clearly more', 'It cannot be told apart from '
        || array_to_string(list(if(programme = 'gross', 'buying nothing', programme || ' (' || name || coalesce(', with a gap of ' || gap, '') || ')') ORDER BY programme <> 'gross', rank) FILTER (tied_with_best)[:3], ', ')
        || if(count(*) FILTER (tied_with_best) > 3, ' and ' || count(*) FILTER (tied_with_best) - 3 || ' more', '')) AS ties
FROM programme_search
HAVING count(rank) > 1
