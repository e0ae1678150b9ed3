-- Net loss by return period (the exceedance curves). As in Oasis, the k-th largest loss of N years has the return
-- period N / k.
-- programme: The programme; `gross` for no reinsurance.
-- basis: `occurrence` for the year's worst event (OEP), or `aggregate` for the year's total (AEP).
-- return_period: The return period in years. None is given beyond N.
-- loss: The loss at that return period. Between two ranks it is interpolated linearly in the return period.
-- tail_mean: The mean of `loss` and the k - 1 largest losses, where k = ceil(N / return period).
-- order: programme <> 'gross', programme, basis, return_period
-- one: programme, basis, return_period
WITH curves AS (
    SELECT
        run, programme, count(*) AS years, unnest(['occurrence', 'aggregate']) AS basis,
        unnest([list_reverse_sort(list(worst_event::DOUBLE)), list_reverse_sort(list(net::DOUBLE))]) AS losses
    FROM programme_year_closed SEMI JOIN treaty_settings USING (run) GROUP BY run, programme
),
points AS MATERIALIZED (
    SELECT
        run, programme, basis, return_period, years, ceil(years / return_period)::BIGINT AS rank, losses[rank] AS ranked,
        ranked + if(rank > 1, (losses[rank - 1] - ranked) * (return_period - years / rank) / (years / (rank - 1) - years / rank), 0) AS loss,
        (loss + if(rank > 1, list_sum(losses[:rank - 1]), 0)) / rank AS tail_mean
    FROM curves
    JOIN unnest([2, 5, 10, 20, 25, 30, 50, 75, 100, 150, 200, 250, 500, 1000, 5000, 10000]) AS usual(return_period)
        ON return_period <= years
),
scramblings AS (
    SELECT run, programme, basis, return_period, years, sum(weight) AS reaching, sum(weight * (amount > ranked)::INTEGER) AS passing
    FROM (
        SELECT run, programme, scrambling, weight, unnest(['occurrence', 'aggregate']) AS basis, unnest([worst_event::DOUBLE, net::DOUBLE]) AS amount
        FROM {{ scrambled(programme_year_closed) }}
    )
    JOIN points USING (run, programme, basis) WHERE amount >= ranked GROUP BY run, programme, basis, return_period, years, scrambling
),
reaches AS (
    SELECT *, ceil(1.96 * sqrt(years / return_period * (1 - 1 / return_period)))::BIGINT AS reach
    FROM points LEFT JOIN (
        SELECT run, programme, basis, return_period, {{ scrambled_reach(reaching, years) }} AS down, {{ scrambled_reach(passing, years) }} AS up
        FROM scramblings GROUP BY run, programme, basis, return_period
    ) USING (run, programme, basis, return_period)
)
SELECT
    run, programme, basis, return_period, loss, tail_mean, losses[rank + coalesce(down, reach)] AS loss_low,
    if(rank > coalesce(up, reach), losses[rank - coalesce(up, reach)], NULL) AS loss_high
FROM reaches JOIN curves USING (run, programme, basis)

-- defines: exceedance_weights
WITH ranked AS (
    SELECT path, programme, basis, row_number() OVER (PARTITION BY programme, basis ORDER BY amount DESC, path) AS place
    FROM (SELECT path, programme, unnest(['occurrence', 'aggregate']) AS basis, unnest([worst_event, net]) AS amount FROM programme_year_closed)
),
points AS (
    SELECT
        *, ceil(years / return_period) AS rank,
        if(rank > 1, (return_period - years / rank) / (years / (rank - 1) - years / rank), 0) AS towards_next
    FROM (SELECT DISTINCT return_period FROM exceedance), (SELECT years FROM treaty_settings)
)
SELECT
    path, programme, basis, return_period, CASE place WHEN rank THEN 1 - towards_next WHEN rank - 1 THEN towards_next ELSE 0 END AS loss,
    (loss + (place < rank)::INTEGER) / rank AS tail_mean
FROM ranked JOIN points ON place <= rank

-- explains: loss, tail_mean
-- of: treaty_years.net
FROM exceedance_weights WHERE basis = 'aggregate'

-- explains: loss, tail_mean
-- of: treaty_years.worst_event
FROM exceedance_weights WHERE basis = 'occurrence'
