-- Classes that are allocated more capital than they would need by themselves.
-- needs: class_year_closed
SELECT
    'class_capital charges ' || array_to_string(list(format('{} {:,.0f} under {}, against {:,.0f} alone', class, capital, programme, stand_alone_capital)
        ORDER BY programme <> 'gross', programme, class)[:3], '; ') || if(count(*) > 3, '; and more', '')
        || '. Stand-alone capital is on the capital''s own measure, and the allocation is not. '
        || 'For like with like, set capital.measure = "tvar" with the allocation "co_tvar", or capital.allocation = "stand_alone".' AS caution
FROM class_capital WHERE note IS NOT NULL HAVING count(*) > 0
