-- the fall in own funds over one year
SELECT path, loss AS badness FROM company_paths WHERE horizon = 'one_year'
