-- Where reinsurance is traded, each risk and each PML is within its limit, net of the cover that could still pay.
-- needs: ProgrammeChosen
-- record: all
WITH movements AS (
    SELECT path, seq, insurer_id, territory, aggregate, premium, premium::DOUBLE * expiry_day AS premium_days FROM policy_bound
    UNION ALL
    SELECT path, expired.seq, insurer_id, policy.territory, -policy.aggregate, -premium, -premium::DOUBLE * expiry_day
    FROM policy_expired AS expired JOIN policy_bound AS policy USING (path, policy_id, insurer_id)
),
accounts AS (
    SELECT
        path, seq, sum(aggregate) OVER (PARTITION BY path, insurer_id, territory ORDER BY seq) AS held,
        (sum(premium) OVER own - premium)::DOUBLE AS in_force, sum(premium_days) OVER own - premium_days AS in_force_days
    FROM movements WINDOW own AS (PARTITION BY path, insurer_id ORDER BY seq)
),
bindings AS (
    SELECT
        policy.path, policy.seq, policy.day, policy.day // 360 + 1 AS year, policy.insurer_id AS insurer, line, terms,
        net_line_capacity, solvency_capital_fraction,
        (balance - ledger.amount)::DOUBLE - (in_force_days - in_force * policy.day) / 360 * (1 - cost_rate) AS own_funds,
        (sum(sum_insured) OVER (PARTITION BY policy.path, policy.insurer_id, asset_id, policy.day ORDER BY policy.seq))::DOUBLE AS on_risk,
        if(policy.aggregate > 0, held::DOUBLE * pml_damage_fraction, 0) AS pml
    FROM policy_bound AS policy
    JOIN capital_ledger AS ledger USING (path, seq)
    JOIN accounts USING (path, seq)
    JOIN binding_limits USING (path, seq)
    JOIN insurers ON insurers.path = policy.path AND insurers.insurer = policy.insurer_id
    JOIN insurer_terms AS era ON era.kind = insurers.kind AND policy.day BETWEEN first_day AND last_day
    JOIN exposure_reported AS view ON (view.path, view.insurer_id, view.territory, view.day)
        = (policy.path, policy.insurer_id, policy.territory, policy.day // 360 * 360 + 359)
    WHERE policy.path IN (SELECT path FROM programme_chosen)
),
panels AS (
    SELECT placed.path, placed.day // 360 + 1 AS year, insurer_id AS insurer, treaty, part, amount AS deposit, failed.seq AS failed_at
    FROM treaty_placed AS placed
    LEFT JOIN reinsurance_premium_paid USING (path, day, insurer_id, reinsurer_id, treaty)
    LEFT JOIN reinsurer_defaulted AS failed USING (path, reinsurer_id)
),
live AS (
    SELECT
        path, seq, year, insurer, line, treaty, sum(part) / 1e4 AS part,
        sum(coalesce(deposit, 0)::DOUBLE * (1 - day % 360 / 360)) AS prepaid
    FROM bindings JOIN panels USING (path, year, insurer) WHERE coalesce(seq < failed_at, true) GROUP BY ALL
),
used AS (
    SELECT
        path, seq AS used_at, day // 360 + 1 AS year, insurer_id AS insurer, treaty,
        (sum(layer_loss) OVER (PARTITION BY path, year, insurer_id, treaty ORDER BY seq))::DOUBLE AS losses
    FROM occurrence_ceded
),
covers AS (
    SELECT
        binding.path, binding.seq, step, type, share, coalesce(part, 0) AS part, attachment + aggregate_deductible AS bottom,
        coalesce(list_contains(lines, binding.line), true) AS covers_risk,
        greatest(least(layer_limit - aggregate_deductible, annual_cover - greatest(coalesce(losses, 0) - aggregate_deductible, 0), 1e30), 0) AS width,
        lines IS NULL OR list_has_all(lines, written_lines) AS covers_book
    FROM (
        SELECT path, seq, year, insurer, line, outward.* EXCLUDE (run, year, terms),
            if((bindings.terms ->> 'lines') IS NULL, (SELECT list(DISTINCT line) FROM asset_registered), bindings.terms ->> '$.lines[*]') AS written_lines
        FROM bindings JOIN programmes_held USING (path, year, insurer) JOIN outward_terms AS outward USING (year, programme)
    ) AS binding
    LEFT JOIN live USING (path, seq, treaty)
    ASOF LEFT JOIN used ON used.path = binding.path AND used.year = binding.year AND used.insurer = binding.insurer
        AND used.treaty = binding.treaty AND used_at < binding.seq
),
towers AS (
    SELECT
        path, seq, basis, step,
        list({share: share * if(basis = 'net_line_capacity', covers_risk, covers_book AND type <> 'per_risk_xl')::INTEGER, part: part, bottom: bottom, width: width}) AS layers
    FROM covers, (VALUES ('net_line_capacity'), ('solvency_capital_fraction')) AS limits(basis)
    GROUP BY path, seq, basis, step
),
-- Priority by priority: what the next treaties see, and what the insurer would really keep.
netted AS (
    SELECT
        path, seq, insurer, basis, own_funds, if(basis = 'net_line_capacity', net_line_capacity, solvency_capital_fraction) AS allowed,
        list_reduce(
            coalesce(steps, []),
            lambda so_far, tower: {
                layers: tower.layers,
                subject: so_far.subject - list_sum([x.share * least(greatest(so_far.subject - x.bottom, 0), x.width) FOR x IN tower.layers]),
                net: so_far.net - list_sum([x.part * x.share * least(greatest(so_far.subject - x.bottom, 0), x.width) FOR x IN tower.layers])
            },
            {layers: steps[1].layers, subject: gross, net: gross}
        ).net AS net
    FROM (SELECT *, unnest(['net_line_capacity', 'solvency_capital_fraction']) AS basis, unnest([on_risk, pml]) AS gross FROM bindings)
    LEFT JOIN (
        SELECT path, seq, basis, list({layers: layers, subject: 0::DOUBLE, net: 0::DOUBLE} ORDER BY step) AS steps FROM towers GROUP BY ALL
    ) USING (path, seq, basis)
)
SELECT path, seq, 'Insurer ' || insurer || ' bound this beyond its ' || basis || ', net of its cover.' AS detail
FROM netted LEFT JOIN (SELECT path, seq, sum(prepaid) AS prepaid FROM live GROUP BY ALL) USING (path, seq)
WHERE net > allowed * (greatest(own_funds + coalesce(prepaid, 0), 0) * (1 + 1e-9) + 1)
