-- Where each insurer's expenses went, by year.
-- insurer: The insurer's number.
-- brokerage: Paid to brokers.
-- management: The insurer's own management expenses.
-- subscription: The subscription paid to the market.
-- levy: The levy paid to the Central Fund.
-- order: path, year, insurer
-- record: all
SELECT
    run, path, day // 360 + 1 AS year, insurer_id AS insurer, sum(brokerage) AS brokerage,
    sum(expenses - brokerage - subscription - levy) AS management, sum(subscription) AS subscription, sum(levy) AS levy
FROM policy_bound
GROUP BY run, path, year, insurer
