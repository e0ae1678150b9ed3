-- Each insurer's catastrophe exposure by territory, at the end of year {year}[ on the first path].
-- chart: grid x=insurer y=territory value=net_pml
-- insurer: Insurer
-- territory: Territory
-- net_pml: Net PML at 1 in 200 (currency)
-- behind: * = from exposure where path, insurer, territory
SELECT insurer, territory, aggregate, net_pml, pml_limit, year, path AS _path
FROM exposure
WHERE path = (SELECT first_path FROM runs) AND aggregate > 0
QUALIFY year = max(year) OVER ()
ORDER BY insurer, territory
