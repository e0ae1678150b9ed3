-- A policy comes from a request, a quote, its presentation and its acceptance, on the same terms, in three days.
-- model: market
-- record: all
SELECT policy.path, policy.seq, 'Policy ' || policy_id || ' does not follow from an accepted quote on its terms.' AS detail
FROM policy_bound AS policy
ANTI JOIN (
    SELECT
        accepted.path, accepted.seq, request.day + 3 AS day, accepted.submission_id, request.insured_id,
        quote.insurer_id, quote.premium, request.sum_insured
    FROM quote_accepted AS accepted
    JOIN quote_presented AS shown ON shown.path = accepted.path AND shown.seq = accepted.cause
        AND shown.day = accepted.day AND shown.premium = accepted.premium
    JOIN lead_quote_issued AS quote ON quote.path = shown.path AND quote.seq = shown.cause
        AND quote.submission_id = accepted.submission_id AND quote.premium = shown.premium
    JOIN submission_opened AS opened ON opened.path = accepted.path AND opened.submission_id = accepted.submission_id
    JOIN coverage_requested AS request ON request.path = opened.path AND request.seq = opened.cause
    -- A risk that is placed again after a declined binding is quoted and presented on the day of inception.
    WHERE (quote.day = request.day + 1 AND shown.day = request.day + 2)
        OR (quote.day = request.day + 3 AND shown.day = request.day + 3)
) AS chain ON chain.path = policy.path AND chain.seq = policy.cause AND chain.day = policy.day
    AND chain.submission_id = policy.submission_id AND chain.insured_id = policy.insured_id
    AND chain.insurer_id = policy.insurer_id AND chain.premium = policy.premium
    AND chain.sum_insured = policy.sum_insured
