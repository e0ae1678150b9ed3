-- The whole industry's figures, year by year.
-- default: yes
-- warmup: Whether the year is part of the warm-up.
-- premium: Gross premium.
-- combined_ratio: Claims and expenses over premium, gross of cover.
-- reserve_release: The fall in what is booked for earlier years' claims; negative for a strengthening.
-- avt: Actual over technical premium. The technical premium pays for capital, and has no profit loading.
-- capital: All insurers' capital at the year's end.
-- claims: The claims booked, gross: attritional and catastrophe claims, less the release.
-- catastrophe_claims: Claims from catastrophes.
-- expenses: Expenses.
-- cover_premium: What reinsurance and catastrophe bonds cost.
-- recoveries: What reinsurance and catastrophe bonds paid.
-- net_combined_ratio: The combined ratio, net of the cover's premium and recoveries.
-- investment_income: The investments' return.
-- profit: The result of underwriting, cover and investments.
-- dividends: What was paid to owners, including what was left after a run-off.
-- new_capital: What the owners of new insurers put in. In year 1 this is the founding insurers' capital.
-- capital_raised: What owners put into existing insurers.
-- shortfall: The deficits of failed insurers, which policyholders or a guarantee fund bear, less any repaid.
-- required_capital: The capital required for the year.
-- reserves: Booked reserves at the year's end.
-- true_reserves: The true expected cost of the reserved claims.
-- real_rate: The price level: the premium for all the cover that buyers want, over a fixed measure of its expected
--     claims, which uses the starting frequencies and follows claims inflation.
-- cover_share: The insured exposure, as a share of what buyers want at the usual rate.
-- insurers: The number of insurers that were open for business.
-- entrants: The number that entered in the year.
-- failures: The number that failed.
-- withdrawals: The number that their owners put into run-off.
-- catastrophes: The number of catastrophes.
-- concentration: The sum of the squares of the insurers' shares of premium, which is Herfindahl's index.
-- mean_loading: The mean profit loading of the insurers that were open for business.
-- written_loading: The mean profit loading, weighted by premium.
-- uplift: The regulator's factor on the capital required.
-- order: path, year
-- ratios: combined_ratio = _claims_and_expenses / premium, avt = premium / _technical_premium
WITH years AS (
    SELECT *, attritional_claims + catastrophe_claims - reserve_release AS claims FROM industry_year_closed
)
SELECT
    run,
    path,
    day // 360 + 1 AS year,
    warmup,
    premium,
    (claims::DOUBLE + expenses::DOUBLE) / nullif(premium, 0)::DOUBLE AS combined_ratio,
    reserve_release,
    premium::DOUBLE / nullif(technical_premium, 0)::DOUBLE AS avt,
    capital,
    claims,
    catastrophe_claims,
    expenses,
    cover_premium,
    recoveries,
    if(premium > cover_premium, (claims::DOUBLE + expenses - recoveries) / (premium - cover_premium)::DOUBLE, NULL)
        AS net_combined_ratio,
    investment_income,
    (premium::DECIMAL(38, 2) - claims - expenses - cover_premium + recoveries + investment_income)::DECIMAL(18, 2) AS profit,
    dividends,
    new_capital,
    capital_raised,
    shortfall,
    required_capital,
    reserves,
    true_reserves,
    real_rate,
    cover_share,
    insurers,
    entrants,
    failures,
    withdrawals,
    catastrophes,
    concentration,
    if(insurers > 0, mean_loading, NULL) AS mean_loading,
    if(premium > 0, written_loading, NULL) AS written_loading,
    uplift
FROM years
-- defines: industry_entries
-- Every movement of an insurer's capital. Attritional claims go back to the year in which they occurred.
WITH origins AS (SELECT path, insurer_id, line, day // 360 + 1 AS origin_year, seq FROM claims_incurred),
entries AS (
    SELECT path, seq, day, insurer_id, line, territory, unnest(['premium', 'expenses']) AS item,
        unnest([premium, -expenses]) AS gain
    FROM book_written
    UNION ALL BY NAME
    SELECT path, origins.seq, day, insurer_id, line, origin_year, -loss AS gain,
        if(origin_year = day // 360 + 1, 'attritional claims', 'reserve release') AS item
    FROM claims_developed JOIN origins USING (path, insurer_id, line, origin_year)
    UNION ALL BY NAME
    SELECT path, seq, day, insurer_id, peril, 'catastrophe claims' AS item, -amount AS gain FROM catastrophe_claimed
    UNION ALL BY NAME
    SELECT path, seq, day, insurer_id, peril, cover, 'cover premium' AS item, -premium AS gain FROM layer_bought
    UNION ALL BY NAME
    SELECT path, seq, day, insurer_id, peril, cover, 'recoveries' AS item, amount AS gain FROM layer_recovered
    UNION ALL BY NAME
    SELECT path, seq, day, insurer_id, 'investment income' AS item, amount AS gain FROM returns_earned
    UNION ALL BY NAME
    SELECT path, seq, day, insurer_id, 'new capital' AS item, capital AS gain FROM insurer_licensed
    UNION ALL BY NAME
    SELECT path, seq, day, insurer_id, reason AS item, amount AS gain FROM capital_moved
)
SELECT
    path,
    seq,
    day // 360 + 1 AS year,
    insurer_id AS insurer,
    line,
    territory,
    peril,
    cover,
    origin_year,
    item,
    gain,
    if(item = 'premium', gain, 0) AS premium,
    if(item = 'expenses', -gain, 0) AS expenses,
    if(item IN ('attritional claims', 'reserve release', 'catastrophe claims'), -gain, 0) AS claims,
    if(item = 'catastrophe claims', -gain, 0) AS catastrophe_claims,
    if(item = 'reserve release', gain, 0) AS reserve_release,
    if(item = 'cover premium', -gain, 0) AS cover_premium,
    if(item = 'recoveries', gain, 0) AS recoveries,
    if(item = 'investment income', gain, 0) AS investment_income,
    if(item IN ('new capital', 'dividend', 'raised', 'returned', 'shortfall'), 0, gain) AS profit
FROM entries
-- explains: premium, expenses, claims, catastrophe_claims, reserve_release, cover_premium, recoveries, investment_income, profit, _claims_and_expenses
SELECT * EXCLUDE (gain), claims + expenses AS _claims_and_expenses FROM industry_entries
-- explains: _technical_premium
SELECT path, seq, day // 360 + 1 AS year, insurer_id AS insurer, line, territory, technical_premium AS _technical_premium
FROM book_written
-- explains: capital
-- one: year
SELECT path, entry.seq, ends.year, entry.year AS in_year, insurer, line, territory, peril, cover, item, gain AS capital
FROM industry_entries AS entry JOIN year_end AS ends USING (path)
WHERE entry.year <= ends.year
