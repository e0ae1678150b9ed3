-- Actual against technical premium, for each insurer and each year in which it wrote business.
-- insurer: The insurer's number.
-- actuarial_premium: Expected loss over the target loss ratio.
-- technical_premium: The actuarial premium with the profit loading.
-- actual_premium: Premium written.
-- avt: Actual over technical premium.
-- order: path, year, insurer
-- ratios: avt = actual_premium / technical_premium
SELECT
    run, path, year, insurer, actuarial_premium, technical_premium, premium AS actual_premium,
    premium::DOUBLE / nullif(technical_premium, 0)::DOUBLE AS avt
FROM underwriting
WHERE policies > 0

-- explains: actuarial_premium, technical_premium, actual_premium
SELECT path, seq, year, insurer, insured, asset, line, territory, layer, actuarial_premium, technical_premium, premium AS actual_premium
FROM policy_entries
