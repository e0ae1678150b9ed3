-- Each reinsurer, year by year.
-- reinsurer: The reinsurer's number.
-- premium: Premium received, less what it paid for retrocession.
-- claims: Claims paid, less what it recovered from retrocession.
-- distributed: Paid out to its owners.
-- closing: Its capital at the year's end.
-- price_factor: The factor on its prices, which is above 1 when they have hardened; NULL once it has failed.
-- defaulted: Whether it failed in the year.
-- requirement: With `[reinsurance.market]`, the capital that the year's treaties needed, on the books that they covered.
-- order: path, year, reinsurer
-- in_summary: Its `price_factor` is NULL.
SELECT
    closed.run, closed.path, closed.day // 360 + 1 AS year, closed.reinsurer_id AS reinsurer, premium, claims, distributed,
    capital AS closing, price_factor, failed.seq IS NOT NULL AS defaulted, requirement
FROM reinsurer_year_closed AS closed
LEFT JOIN capacity_offered AS offer ON (offer.run, offer.path, offer.reinsurer_id, offer.day // 360)
    = (closed.run, closed.path, closed.reinsurer_id, closed.day // 360)
LEFT JOIN reinsurer_defaulted AS failed ON (failed.run, failed.path, failed.reinsurer_id, failed.day // 360)
    = (closed.run, closed.path, closed.reinsurer_id, closed.day // 360)
LEFT JOIN reinsurer_tail_modelled AS tail ON (tail.run, tail.path, tail.reinsurer_id, tail.day)
    = (closed.run, closed.path, closed.reinsurer_id, closed.day)

-- defines: reinsurer_entries
SELECT path, seq, day // 360 + 1 AS year, reinsurer_id AS reinsurer, insurer_id AS insurer, item, amount
FROM (
    SELECT path, seq, day, reinsurer_id, NULL AS insurer_id, 'founding' AS item, capital AS amount FROM reinsurer_founded
    UNION ALL SELECT path, seq, day, reinsurer_id, insurer_id, 'premium', amount FROM reinsurance_premium_paid
    UNION ALL SELECT path, seq, day, reinsurer_id, NULL, 'retrocession premium', amount FROM retrocession_premium_paid
    UNION ALL SELECT path, seq, day, cedent_id, NULL, 'retrocession premium', -amount FROM retrocession_premium_paid
    UNION ALL SELECT path, seq, day, reinsurer_id, insurer_id, 'claims', -paid FROM recovery_paid
    UNION ALL SELECT path, seq, day, reinsurer_id, NULL, 'retrocession claims', -paid FROM retrocession_paid
    UNION ALL SELECT path, seq, day, cedent_id, NULL, 'retrocession claims', paid FROM retrocession_paid
    UNION ALL SELECT path, seq, day, reinsurer_id, NULL, 'distributions', -distributed FROM reinsurer_year_closed
)

-- explains: premium, claims, distributed
SELECT
    * EXCLUDE (amount), if(item LIKE '%premium', amount, 0) AS premium, if(item LIKE '%claims', -amount, 0) AS claims,
    if(item = 'distributions', -amount, 0) AS distributed
FROM reinsurer_entries

-- explains: closing
-- one: year
SELECT path, entry.seq, ends.year, reinsurer, insurer, item, amount AS closing
FROM reinsurer_entries AS entry JOIN year_end AS ends USING (path) WHERE entry.year <= ends.year
