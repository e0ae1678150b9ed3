-- Each insurer's exposure in each line and territory, year by year.
-- insurer: The insurer's number.
-- line: The line of business.
-- territory: The territory.
-- capacity: The most exposure that it offered to write.
-- asking_rate: The rate at which it would write half of its capacity.
-- exposure: The exposure that it wrote.
-- premium: The premium on that exposure.
-- technical_premium: The premium on that exposure at the insurer's technical rate.
-- order: path, year, insurer, line, territory
-- record: all
SELECT
    run,
    path,
    day // 360 + 1 AS year,
    insurer_id AS insurer,
    line,
    territory,
    capacity,
    asking_rate,
    coalesce(exposure, 0) AS exposure,
    coalesce(premium, 0) AS premium,
    coalesce(technical_premium, 0) AS technical_premium
FROM offer_made LEFT JOIN book_written USING (run, path, day, insurer_id, line, territory)
