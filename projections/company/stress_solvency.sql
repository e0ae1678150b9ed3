-- What a fork of a company does to its solvency, compared with its parent on the same paths. The parent must be in the
-- log.
-- Own funds are taken before the year's dividends, since a smaller dividend would hide the loss.
-- reads: parent
-- own_funds_before: The parent's mean own funds at the year's end.
-- own_funds: The fork's mean own funds at the year's end.
-- solvency_ratio_before: The parent's median solvency ratio.
-- solvency_ratio: The fork's median solvency ratio.
-- breach_probability_before: The share of the parent's paths whose own funds are below their capital.
-- breach_probability: The same share of the fork's paths.
-- ruin_probability_before: The share of the parent's paths that are ruined by then.
-- ruin_probability: The same share of the fork's paths.
-- order: year
SELECT
    stressed.run,
    own.year,
    avg(earlier.closing_own_funds + earlier.dividends) AS own_funds_before,
    avg(own.closing_own_funds + own.dividends) AS own_funds,
    {{ solvency_points(earlier.closing_own_funds + earlier.dividends, earlier.capital, [0.5]) }}[1] AS solvency_ratio_before,
    {{ solvency_points(own.closing_own_funds + own.dividends, own.capital, [0.5]) }}[1] AS solvency_ratio,
    avg((earlier.closing_own_funds < greatest(earlier.capital, 0))::INTEGER) AS breach_probability_before,
    avg((own.closing_own_funds < greatest(own.capital, 0))::INTEGER) AS breach_probability,
    avg(earlier.is_ruined::INTEGER) AS ruin_probability_before,
    avg(own.is_ruined::INTEGER) AS ruin_probability
FROM stressed_paths AS stressed
JOIN company_years AS own USING (run, path)
JOIN company_years AS earlier ON (earlier.run, earlier.path, earlier.year) = (stressed.parent, own.path, own.year)
WHERE own.year >= stressed.year
GROUP BY stressed.run, own.year
