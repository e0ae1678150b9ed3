-- A slip is signed within each insurer's offer, at the accepted price or at a follower's own price, and its shares add
-- up to the cent.
-- needs: SlipOpened RiskPlaced
-- record: all
WITH offers AS (
    SELECT path, submission_id, insurer_id, room, premium AS own_price, true AS leads FROM lead_quoted
    UNION ALL SELECT path, submission_id, insurer_id, room, premium, false FROM line_offered
),
accepted AS (
    SELECT path, submission_id, insurer_id AS lead_id, premium * coalesce(price_share, 1) AS price
    FROM quote_accepted LEFT JOIN retention_chosen USING (path, submission_id)
),
signed AS (
    SELECT
        path, submission_id, sum(share) AS shares, sum(premium) AS premium, sum(leads::INTEGER) AS leads, any_value(price) AS price,
        bool_and((share <= room AND leads = (insurer_id = lead_id)) IS TRUE) AS offered,
        bool_and(
            premium BETWEEN least(price, if(leads, price, own_price)) * share / 1e4 * (1 - 1e-14) - 0.016
            AND if(leads, price, own_price) * share / 1e4 * (1 + 1e-14) + 0.006
        ) AS at_own_prices
    FROM (SELECT *, policy_id AS submission_id FROM policy_bound WHERE path IN (SELECT path FROM broker_year_closed))
    LEFT JOIN offers USING (path, submission_id, insurer_id, leads)
    LEFT JOIN accepted USING (path, submission_id)
    GROUP BY ALL
)
SELECT path, placed.seq, 'The panel of policy ' || submission_id || ' does not add up to its slip.' AS detail
FROM signed
FULL JOIN risk_placed AS placed USING (path, submission_id)
WHERE (
    signed.offered AND leads = 1 AND shares = placed.signed AND shares <= 10000 AND signed.premium = placed.premium
    AND if(
        (SELECT bool_or((scenario ->> 'shopping') IS NOT NULL) FROM eras), at_own_prices,
        abs(placed.premium - price * shares / 1e4) <= 0.016 + 1e-14 * placed.premium::DOUBLE
    )
) IS NOT TRUE
