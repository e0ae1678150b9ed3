-- The reported rate change is that of the policies renewed.
-- needs: RenewalsReported
-- record: all
SELECT path, seq, 'The renewals of year ' || year || ' are misreported.' AS detail
FROM (SELECT *, day // 360 + 1 AS year FROM renewals_reported) AS reported
LEFT JOIN rate_changes AS renewed USING (path, year)
WHERE reported.policies <> coalesce(renewed.policies, 0)
    OR reported.premium <> coalesce(renewed.premium, 0)
    OR reported.expiring_premium <> coalesce(renewed.expiring_premium, 0)
