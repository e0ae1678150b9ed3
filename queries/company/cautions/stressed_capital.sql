-- A fork's capital includes its stress.
SELECT
    'This fork treats its stress as certain, so its capital covers the stress and a bad year together. That is not the capital '
        || 'that the company needs after the stress. The view stress_solvency has the solvency after the stress.' AS caution
FROM company_settings
WHERE is_stressed
