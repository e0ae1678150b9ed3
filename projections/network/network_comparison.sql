-- How the firms' final results in each other structure differ from their results in the scenario's first structure,
-- over all paths.
-- structure: The other version of the network.
-- better_off_share: The share of firms and paths with a higher equity return than in the first structure.
-- mean_change: The mean change in equity return.
-- change_p95: The 95th percentile of the absolute change in equity return.
-- change_p99: The 99th percentile of that absolute change.
-- largest_change: The largest absolute change in equity return.
-- largest_equity_change: The largest absolute change in a firm's end equity.
-- firms_changing_default: The number of firms that, on some path, default in one structure and not in the other.
-- order: structure
WITH finals AS (
    SELECT
        run, path, structure, firm, arg_max(end_equity, day) AS end_equity, bool_or(paid < owed) AS defaulted,
        arg_max(end_equity, day)::DOUBLE / nullif(arg_min(equity, day), 0)::DOUBLE AS equity_return
    FROM firm_period_closed GROUP BY run, path, structure, firm
),
firsts AS (SELECT run, arg_min(structure, seq) AS structure FROM period_settled GROUP BY run)
SELECT
    run, other.structure, avg((other.equity_return > base.equity_return + 0.000000001)::INTEGER) AS better_off_share,
    avg(other.equity_return - base.equity_return) AS mean_change,
    quantile_disc(abs(other.equity_return - base.equity_return), 0.95) AS change_p95,
    quantile_disc(abs(other.equity_return - base.equity_return), 0.99) AS change_p99,
    max(abs(other.equity_return - base.equity_return)) AS largest_change,
    max(abs(other.end_equity - base.end_equity)) AS largest_equity_change,
    count(DISTINCT firm) FILTER (other.defaulted <> base.defaulted) AS firms_changing_default
FROM (SELECT * FROM finals SEMI JOIN firsts USING (run, structure)) AS base
JOIN (SELECT * FROM finals ANTI JOIN firsts USING (run, structure)) AS other USING (run, path, firm)
GROUP BY run, other.structure
