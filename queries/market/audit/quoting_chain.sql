-- A policy that one insurer writes whole comes from a request, a quote, its presentation and its acceptance, all on the
-- same terms and on time.
-- record: all
SELECT policy.path, policy.seq, 'Policy ' || policy_id || ' does not follow from an accepted quote on its terms.' AS detail
FROM policy_bound AS policy
ANTI JOIN (
    SELECT
        accepted.path, accepted.seq, request.inception_day AS day, accepted.submission_id, request.asset_id,
        quote.insurer_id, quote.premium, request.value
    FROM quote_accepted AS accepted
    JOIN quote_presented AS shown ON shown.path = accepted.path AND shown.seq = accepted.cause
        AND shown.day = accepted.day AND shown.premium = accepted.premium
    JOIN lead_quote_issued AS quote ON quote.path = shown.path AND quote.seq = shown.cause
        AND quote.submission_id = accepted.submission_id AND quote.premium = shown.premium
    JOIN submission_opened AS opened ON opened.path = accepted.path AND opened.submission_id = accepted.submission_id
    JOIN coverage_requested AS request ON request.path = opened.path AND request.seq = opened.cause
    -- On a calendar, or after a declined binding, a risk is quoted and presented on the day of inception.
    WHERE (quote.day = request.day + 1 AND shown.day = request.day + 2)
        OR (quote.day = request.inception_day AND shown.day = request.inception_day)
) AS chain ON chain.path = policy.path AND chain.seq = policy.cause AND chain.day = policy.day
    AND chain.submission_id = policy.policy_id AND chain.asset_id = policy.asset_id
    AND chain.insurer_id = policy.insurer_id AND chain.premium = policy.premium AND chain.value = policy.sum_insured
WHERE policy.path NOT IN (SELECT path FROM broker_year_closed)
