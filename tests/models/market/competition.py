"""The figures by which a competitive market is judged. `make validate` and the benchmark share them."""

import json
import tomllib

import eventsim
from eventsim.inputs.scenario_files import bundled

SEED, PATHS = 2027, 100
KINDS = tomllib.loads(bundled()["market-lloyds"].read_text())["insurers"]
TRIPLED_CAPITAL = {f"insurers.{kind}.capital": 3 * terms["capital"] for kind, terms in KINDS.items()}
NO_ENTRY = {"entry.avt_threshold": 100}
NO_PUBLISHED_FACTOR = {"insurers.*.cycle_sensitivity": 0}
NO_CATASTROPHES = {f"perils.{peril}.frequency.mean": 0 for peril in ("hurricane", "earthquake", "windstorm")}
STORM_YEAR = 6
# The hurricane's Pareto law passes this damage once in 250 years: 0.0052 x (1.2 x 250) ^ (1 / 2.7).
STORM = {"type": "LossEvent", "peril": "hurricane", "damage_fraction": 0.043, "year": STORM_YEAR, "day": 250}


def summary(name, paths, seed, **settings):
    return eventsim.run("market-lloyds", name=name, paths=paths, seed=seed, set={"record": "summary"} | settings)


def rows(text, run, **params):
    return eventsim.sql(text, params={"run": run, **params}).rows()


def entrants_growth(run):
    """By age, the median entrant's premium for its capital, over the median founder's in the same year and path."""
    return dict(
        rows(
            """
            WITH years AS (SELECT *, premium::DOUBLE / capital::DOUBLE AS gearing FROM insurer_years WHERE run = $run),
            founders AS (SELECT path, year, median(gearing) AS usual FROM years WHERE NOT entrant GROUP BY ALL)
            SELECT age, median(gearing / usual) FROM years JOIN founders USING (path, year)
            WHERE entrant AND age <= 4 GROUP BY age ORDER BY age
            """,
            run,
        )
    )


def premium_shares(run):
    return dict(
        rows(
            "SELECT kind, sum(premium)::DOUBLE / (sum(sum(premium)) OVER ())::DOUBLE FROM insurer_years "
            "WHERE run = $run AND NOT warmup GROUP BY kind ORDER BY kind",
            run,
        )
    )


def dormant_capital(run):
    """Insurers in run-off count too, for as long as they hold capital."""
    return rows(
        """
        SELECT coalesce(sum(opening) FILTER (premium * 10 < opening), 0)::DOUBLE / sum(opening)::DOUBLE
        FROM capital JOIN insurers USING (run, path, insurer) WHERE run = $run AND year - coalesce(entry_year, 0) > 2
        """,
        run,
    )[0][0]


def capital_drift(run):
    """Capital over premium in the last year, against that in the first, and against the founders' own."""
    by_year = rows(
        "SELECT sum(capital)::DOUBLE / sum(premium)::DOUBLE FROM year_stats WHERE run = $run GROUP BY year ORDER BY year",
        run,
    )
    ((founded,),) = rows(
        "SELECT sum(capital)::DOUBLE / sum(premium)::DOUBLE FROM insurer_years WHERE run = $run AND year = 1", run
    )
    return by_year[-1][0] / by_year[0][0], by_year[-1][0] / founded


def tower_rates(run):
    """By layer, of the towers that have more than one."""
    found = rows(
        "SELECT sum(premium)::DOUBLE / sum(sum_insured)::DOUBLE FROM layer_stats "
        "WHERE run = $run AND tower > 1 GROUP BY layer ORDER BY layer",
        run,
    )
    return [rate for (rate,) in found]


def catastrophes_share(run):
    return rows(
        "SELECT (sum(actual) FILTER (catastrophe))::DOUBLE / sum(actual)::DOUBLE FROM peril_claims "
        "JOIN year_stats USING (run, path, year) WHERE run = $run AND NOT warmup",
        run,
    )[0][0]


def above_the_minimum(run):
    """The share of excess layers that cost a tenth more than the minimum rate, or more. It needs every event."""
    return rows(
        """
        SELECT avg((rate > 1.1 * (scenario ->> '$.pricing.minimum_rate_on_line')::DOUBLE)::INTEGER)
        FROM (
            SELECT run, sum(premium)::DOUBLE / sum(sum_insured)::DOUBLE AS rate
            FROM policy_bound WHERE run = $run AND layer > 1 GROUP BY run, path, policy_id
        )
        JOIN runs USING (run)
        """,
        run,
    )[0][0]


def assert_catastrophes_and_layers_are_as_the_paper_has_them(run):
    first, second, *upper = tower_rates(run)
    assert 0.15 <= first <= 0.30 and 0.05 <= second <= 0.15
    assert len(upper) >= 3 and all(0.01 <= rate <= 0.08 for rate in upper)
    ((perils,),) = rows("SELECT scenario -> 'perils' FROM runs WHERE run = $run", run)
    for peril in json.loads(perils).values():
        damage, often = peril["damage"], peril["frequency"]["mean"]
        assert "maximum" not in damage and (peril["kind"] == "catastrophe" or "largest_damage" not in peril)
        if peril["kind"] == "catastrophe":
            assert peril["largest_damage"] >= damage["minimum"] * (2000 * often) ** (1 / damage["shape"])


def rate_change(run, without, first_year, last_year):
    """The mean over paths of the relative change in the rate on line, and the reach of its 95% interval."""
    return rows(
        """
        SELECT avg(change), (1.96 + 2.4 / (count(*) - 1)) * stddev(change) / sqrt(count(*))
        FROM (
            SELECT avg(one.rate_on_line) / avg(other.rate_on_line) - 1 AS change
            FROM year_stats AS one JOIN year_stats AS other USING (path, year)
            WHERE one.run = $run AND other.run = $without AND year BETWEEN $first AND $last GROUP BY path
        )
        """,
        run,
        without=without,
        first=first_year,
        last=last_year,
    )[0]


def softening(run, without, peak_year, later_year):
    """The same for how far the storm's effect has fallen between two years."""
    return rows(
        """
        SELECT avg(fall), (1.96 + 2.4 / (count(*) - 1)) * stddev(fall) / sqrt(count(*))
        FROM (
            SELECT sum(if(year = $peak, 1, -1) * one.rate_on_line / other.rate_on_line) AS fall
            FROM year_stats AS one JOIN year_stats AS other USING (path, year)
            WHERE one.run = $run AND other.run = $without AND year IN ($peak, $later) GROUP BY path
        )
        """,
        run,
        without=without,
        peak=peak_year,
        later=later_year,
    )[0]
