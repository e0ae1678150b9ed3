-- An experience factor stays within its bounds, and a request for cover carries the insured's latest factor.
-- needs: ExperienceRated
-- record: all
SELECT path, seq, 'This factor is outside its bounds.' AS detail
FROM experience_rated JOIN eras ON day BETWEEN first_day AND last_day
WHERE experience NOT BETWEEN (scenario ->> '$.experience_rating.lowest')::DOUBLE AND (scenario ->> '$.experience_rating.highest')::DOUBLE
UNION ALL
SELECT request.path, request.seq, 'This request does not carry the insured''s latest factor.'
FROM coverage_requested AS request
LEFT JOIN experience_rated AS rated ON rated.path = request.path AND rated.insured_id = request.insured_id
    AND rated.day = request.day // 360 * 360 - 1
WHERE request.experience <> coalesce(rated.experience, 1)
