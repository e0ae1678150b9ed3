-- the company's growth, averaged over the options
SELECT path, -avg(growth) AS badness FROM buyer_histories GROUP BY path
