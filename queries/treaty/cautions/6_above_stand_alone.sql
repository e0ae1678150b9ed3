-- Classes that the default allocation charges more than they would need by themselves.
-- needs: class_year_closed
WITH years AS NOT MATERIALIZED (
    -- This spares every run the sorting that class_capital does, whose `note` also serves the other allocations.
    SELECT programme, class_name AS class, part.net::DOUBLE AS net, sign(round(whole.net::DOUBLE - capital - mean, 2)) AS side
    FROM class_year_closed AS part JOIN programme_year_closed AS whole USING (path, programme) JOIN treaty_summary USING (programme)
    WHERE (SELECT allocation = 'co_tvar' AND measure = 'var' AND allocation_level = level FROM treaty_settings)
),
weights AS (
    SELECT
        programme, class, avg(net) AS mean, count(*) * (1 - any_value(level)) AS tail_years,
        (sum(if(side > 0, net, 0)) + (tail_years - count_if(side > 0)) * avg(net) FILTER (side = 0)) / tail_years - mean AS weight
    FROM years, (SELECT level FROM treaty_settings) GROUP BY programme, class
),
charges AS (
    SELECT programme, class, tail_years, capital * weight / nullif(sum(weight) OVER (PARTITION BY programme), 0) AS charged,
        weights.mean + charged - 0.005 * abs(capital) - 0.01 AS provided_for
    FROM weights JOIN treaty_summary USING (programme)
),
overcharged AS (
    SELECT programme, class, charged FROM class_year_closed JOIN charges USING (programme) WHERE class_name = class
    GROUP BY programme, class, charged, tail_years HAVING count_if(net >= provided_for) <= tail_years + 1e-7 AND count(charged) > 0
)
SELECT
    'class_capital charges ' || array_to_string(list(format('{} {:,.0f} under {}', class, charged, programme) ORDER BY programme <> 'gross', programme, class)[:3], '; ')
        || if(count(*) > 3, '; and more', '') || ', which is above the stand-alone capital. That is a VaR, and the allocation follows a TVaR. '
        || 'For like with like, set capital.measure = "tvar" or capital.allocation = "stand_alone".' AS caution
FROM overcharged HAVING count(*) > 0
