-- Each insurer's accounts and capital, year by year, until it is dissolved.
-- insurer: The insurer's number.
-- kind: Its kind.
-- risk_model: Its risk model; `true` if it has none.
-- status: Its status at the year's end: `writing`; `failed` or `withdrew`, in the year when that happens; or `run_off`
--     in later years.
-- profit_loading: The loading at which it priced; NULL in run-off.
-- premium: Gross premium.
-- claims: The claims booked, gross.
-- reserve_release: The fall in what is booked for earlier years' claims.
-- profit: The result of underwriting, cover and investments.
-- dividends: What was paid to its owners, including what was left after its run-off.
-- capital_raised: What its owners put in.
-- shortfall: Its deficit, which policyholders or a guarantee fund must bear. It is negative when a later surplus repays
--     the deficit.
-- capital: Its capital at the year's end.
-- required_capital: The capital required for the year.
-- solvency_ratio: Capital over required capital.
-- reserves: Its booked reserves.
-- true_reserves: The true expected cost of the reserved claims.
-- investments: Its investments, which equal its reserves plus its capital.
-- order: path, year, insurer
-- record: all
WITH endings AS (
    SELECT run, path, day, insurer_id, 'failed' AS ending FROM insurer_failed
    UNION ALL
    SELECT run, path, day, insurer_id, 'withdrew' FROM insurer_left
),
loadings AS (SELECT run, path, day + 359 AS day, insurer_id, profit_loading FROM capital_assessed)
SELECT
    run,
    path,
    day // 360 + 1 AS year,
    insurer_id AS insurer,
    kind,
    risk_model,
    coalesce(ending, if(was_writing, 'writing', 'run_off')) AS status,
    profit_loading,
    premium,
    attritional_claims + catastrophe_claims - reserve_release AS claims,
    reserve_release,
    (capital::DECIMAL(38, 2) - opening_capital - new_capital - capital_raised - shortfall + dividends)::DECIMAL(18, 2) AS profit,
    dividends,
    capital_raised,
    shortfall,
    capital,
    required_capital,
    capital::DOUBLE / nullif(required_capital, 0)::DOUBLE AS solvency_ratio,
    reserves,
    true_reserves,
    investments
FROM insurer_accounted
LEFT JOIN endings USING (run, path, day, insurer_id)
LEFT JOIN loadings USING (run, path, day, insurer_id)
-- explains: premium, claims, reserve_release, profit
SELECT path, seq, year, insurer, line, territory, peril, cover, origin_year, item, premium, claims, reserve_release, profit
FROM industry_entries
-- explains: capital
-- one: year
SELECT path, entry.seq, ends.year, entry.year AS in_year, insurer, line, territory, peril, cover, item, gain AS capital
FROM industry_entries AS entry JOIN year_end AS ends USING (path)
WHERE entry.year <= ends.year
