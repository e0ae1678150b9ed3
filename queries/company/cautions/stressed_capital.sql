-- Capital that includes a stress.
SELECT
    'This fork takes its stress for certain, so its capital is for that and a bad year together. It is not what the company '
        || 'needs after the stress. The view stress_solvency has the solvency then.' AS caution
FROM company_settings
WHERE is_stressed
