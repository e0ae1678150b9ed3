-- Where each insurer's expenses went, by year.
-- insurer: Its number.
-- brokerage: To brokers.
-- management: Its own.
-- subscription: To the market.
-- levy: To the Central Fund.
-- order: path, year, insurer
-- record: all
SELECT
    run, path, day // 360 + 1 AS year, insurer_id AS insurer, sum(brokerage) AS brokerage,
    sum(expenses - brokerage - subscription - levy) AS management, sum(subscription) AS subscription, sum(levy) AS levy
FROM policy_bound
GROUP BY run, path, year, insurer
