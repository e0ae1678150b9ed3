-- A recovery is caused by a claim on the same day, in a class that its treaty covers, and is no more than that claim.
-- record: all
SELECT recovery.path, recovery.seq, 'This recovery under ' || recovery.treaty || ' does not fit its cause.' AS detail
FROM recovery_made AS recovery
LEFT JOIN claim_occurred AS claim ON claim.path = recovery.path AND claim.seq = recovery.cause
LEFT JOIN (SELECT programme, treaty, (terms -> 'classes')::VARCHAR[] AS classes, true AS known FROM treaty_terms) USING (programme, treaty)
WHERE (
    known AND claim.day = recovery.day AND claim.class_name = recovery.class_name
    AND recovery.amount BETWEEN 0.01 AND claim.amount AND coalesce(list_contains(classes, claim.class_name), true)
) IS NOT TRUE
