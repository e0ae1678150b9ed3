-- Classes to which the default allocation gives more than their stand-alone capital.
-- needs: class_year_closed
WITH tail AS (
    -- This avoids the sorting that class_capital does. For the other allocations, the `note` of that view gives the warning.
    SELECT path, programme, sign(round(net::DOUBLE - capital - mean, 2)) AS side
    FROM programme_year_closed JOIN treaty_summary USING (programme)
    WHERE net::DOUBLE > capital + mean - 0.005
        AND (SELECT allocation = 'co_tvar' AND measure = 'var' AND allocation_level = level AND basis = 'claims' FROM treaty_settings)
),
means AS (SELECT programme, class_name AS class, avg(net) AS mean FROM class_year_closed GROUP BY ALL),
weights AS (
    SELECT programme, class, mean, tail_years, {{ co_tvar(net::DOUBLE, side, tail_years) }} - mean AS weight
    FROM (SELECT * RENAME (class_name AS class) FROM class_year_closed JOIN tail USING (path, programme)) JOIN means USING (programme, class),
        (SELECT years * (1 - level) AS tail_years FROM treaty_settings)
    GROUP BY programme, class, mean, tail_years
),
charges AS (
    SELECT programme, class, tail_years, capital * weight / nullif(sum(weight) OVER (PARTITION BY programme), 0) AS charged,
        weights.mean + charged - 0.005 * abs(capital) - 0.01 AS provided_for
    FROM weights JOIN treaty_summary USING (programme)
),
overcharged AS (
    SELECT programme, class, charged FROM (SELECT programme, class_name AS class, net::DOUBLE AS net FROM class_year_closed) JOIN charges USING (programme, class)
    GROUP BY programme, class, charged, tail_years HAVING count_if(net >= provided_for) <= tail_years + 1e-7 AND count(charged) > 0
)
SELECT
    'class_capital charges ' || array_to_string(list(format('{} {:,.0f} under {}', class, charged, programme) ORDER BY programme <> 'gross', programme, class)[:3], '; ')
        || if(count(*) > 3, '; and more', '') || ', which is above the stand-alone capital. Stand-alone capital is a VaR, but the allocation follows a TVaR. '
        || 'To compare like with like, set capital.measure = "tvar" or capital.allocation = "stand_alone".' AS caution
FROM overcharged HAVING count(*) > 0
