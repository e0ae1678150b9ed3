"""How much less a Sobol run's figures vary with the seed, whether they are biased, and how often its intervals hold."""

import tomllib

import attrs
import numpy as np
import polars as pl
import pytest
from scipy import stats

import eventsim
from eventsim.inputs.scenario_files import bundled
from eventsim.insurance.losses.chance import losses_of
from eventsim.insurance.losses.events import ClaimOccurred
from tests.models.treaty.test_sampling import book
from tests.validation.records import files
from tests.validation.witnesses import digest

CODE = files("eventsim/kernel/sobol.py", "eventsim/insurance/losses/sampling.py", "eventsim/running/precision.py")
SEEDS, YEARS = range(200), 65_536


def document(name):
    return {key: value for key, value in tomllib.loads(bundled()[name].read_text()).items() if key != "search"}


def witnesses():
    return {name: digest(document(name), {}, 2000) for name in ("treaty-search", "treaty-book")}


def at_random(name):
    """The gross capital of each seed, and the mean of 2m xs 250,000 on every claim."""
    plain, found = book(document(name), sampling="random"), []
    for seed in SEEDS:
        batches = [
            each for each in losses_of(attrs.evolve(plain, seed=seed), range(YEARS), 1) if each.type is ClaimOccurred
        ]
        path, cents = (np.concatenate([each[key] for each in batches]) for key in ("path", "amount"))
        gross = np.bincount(path, cents / 100, YEARS)
        capital = np.quantile(gross, 0.995, method="inverted_cdf") - gross.mean()
        found.append((capital, np.clip(cents / 100 - 250_000, 0, 2_000_000).sum() / YEARS))
    return np.transpose(found)


def judged(rows, figure, truth):
    """Prints what it finds, and gives the variance."""
    values, low, high = (rows[figure + end].to_numpy() for end in ("", "_low", "_high"))
    bias = (values.mean() - truth) / stats.sem(values)
    held = np.mean((low <= truth) & (truth <= high))
    print(
        f"{figure}: {truth:,.0f}, off by {bias:+.1f} standard errors; held {held:.1%}; varies by {values.std() / truth:.3%}"
    )
    assert len(values) == len(SEEDS) and abs(bias) < 3.5 and 0.90 <= held <= 0.99, figure
    return values.var()


def by_seed(name, *views):
    """A log holds a few runs, since a view over many is slow."""
    found = [[] for _ in views]
    for seed in SEEDS:
        eventsim.run(document(name), seed=seed, paths=YEARS, workers=1, log=f"{seed // 20}.duckdb")
    for log in sorted({f"{seed // 20}.duckdb" for seed in SEEDS}):
        for rows, view in zip(found, views, strict=True):
            rows.append(eventsim.sql(f"FROM {view}", log=log))
    return map(pl.concat, found)


def test_the_searchs_book_against_its_exact_figures():
    exact = eventsim.run(document("treaty-search"), paths=1, set={"exact": True})
    summary, layers = by_seed("treaty-search", "treaty_summary", "treaty_layers")
    capitals, layer_means = at_random("treaty-search")
    truth = exact.view("exact_summary").row(0, named=True)
    variances = {
        each: judged(summary.filter(programme="gross"), each, truth[each]) for each in ("capital", "mean", "tvar_995")
    }
    of_layer = judged(layers, "expected_recovery", exact.view("exact_layers")["expected_recovery"].item())
    of_capital, of_layer = capitals.var() / variances["capital"], layer_means.var() / of_layer
    print(f"The variance falls by {of_capital:.1f} for capital, and by {of_layer:.0f} for the layer's mean.")
    assert of_capital >= 5 and of_layer >= 50


def gross_of_the_bundled_book():
    """Its distribution by FFT, on steps of 5,000. eventsim has no exact tail under a copula."""
    step, size = 5000, 2**19
    edges = (np.arange(size) + 0.5) * step

    def transform(sizes, cap=np.inf):
        return np.fft.rfft(np.diff(np.where(edges > cap, 1, sizes.cdf(edges)), prepend=0))

    def lognormal(mean, cv):
        return stats.lognorm(np.sqrt(np.log1p(cv**2)), scale=mean / np.sqrt(1 + cv**2))

    scores = np.linspace(-6, 6, 1201)
    weights = stats.multivariate_normal(cov=[[1, 0.4], [0.4, 1]]).pdf(np.dstack(np.meshgrid(scores, scores)))
    chances = stats.norm.cdf(scores)
    small = lognormal(21.6e6, 0.12).ppf(chances) + stats.gamma(1 / 0.15**2, scale=8e6 * 0.15**2).ppf(chances)[:, None]
    whole = np.fft.rfft(np.bincount(np.rint(small / step).astype(int).ravel(), weights.ravel() / weights.sum(), size))
    whole *= (1 + 0.4 * (1 - transform(stats.pareto(1.6, scale=5e5), 25e6))) ** -12.5
    whole *= np.exp(
        2 * (transform(lognormal(1.4e6, 1.2)) - 1) + 0.35 * (transform(stats.pareto(1.3, scale=4e6), 250e6) - 1)
    )
    return np.arange(size) * step, np.fft.irfft(whole)


def test_the_bundled_book_against_its_distribution():
    amounts, chances = gross_of_the_bundled_book()
    mean, var = amounts @ chances, amounts[np.searchsorted(np.cumsum(chances), 0.995)]
    (summary,) = by_seed("treaty-book", "treaty_summary WHERE programme = 'gross'")
    judged(summary, "mean", mean)
    judged(summary, "tvar_995", var + np.maximum(amounts - var, 0) @ chances / 0.005)
    factor = at_random("treaty-book")[0].var() / judged(summary, "capital", var - mean)
    print(f"The variance of capital falls by {factor:.1f}.")
    assert factor >= 3


VIEWS = {
    "treaty_summary": (["programme"], ["mean", "var_99", "tvar_99", "capital", "relief"]),
    "underwriting_result": (["programme"], ["capital", "relief"]),
    "treaty_layers": (
        ["programme", "treaty"],
        ["expected_recovery", "expected_reinstatement_premium", "attachment_probability", "exhaustion_probability"],
    ),
    "class_capital": (["programme", "class"], ["capital"]),
    "exceedance": (["programme", "basis", "return_period"], ["loss"]),
    "rank_correlations": (["member"], ["achieved"]),
    "programme_search": (["programme"], ["expected_cost", "capital", "total_cost"]),
}


@pytest.mark.parametrize("measure", ["var", "tvar"])
def test_the_intervals_of_every_view_hold(measure):
    """The truth is taken from a run that is 64 times as long."""
    search = {"programme": "current", "vary": {"cat.share": [0.5, 1.0]}}
    scenario, settings = document("treaty-book") | {"search": search}, {"capital.measure": measure}
    long = eventsim.run(scenario, seed=1000, paths=2**20, set=settings, log="long.duckdb")
    for seed in range(60):
        eventsim.run(scenario, seed=seed, paths=16_000, set=settings, workers=1)
    for view, (keys, figures) in VIEWS.items():
        rows = eventsim.sql(f"FROM {view}").join(long.view(view), on=keys, suffix="_true")
        rows = rows.filter(pl.col("return_period") <= 1000) if view == "exceedance" else rows
        for figure in figures:
            low, high, own = pl.col(f"{figure}_low"), pl.col(f"{figure}_high"), pl.col(figure)
            each = rows.group_by(keys).agg(
                held=pl.col(f"{figure}_true").is_between(low, high).mean(),
                width=(high - low).mean() / own.std(),
                varies=own.std() > 1e-9,
            )
            held, width = each.filter("varies").select(pl.mean("held"), pl.median("width")).row(0)
            print(f"{view}.{figure}: held {held:.0%}, and {width:.1f} deviations wide")
            # A true 95% gives fewer than 51 of 60 once in a thousand, and Student's is 4.2 deviations wide.
            assert held >= 51 / 60, (view, figure)
            # Most runs have no year that exhausts the cover, and a count of 0 has a wide interval under any sampling.
            assert width < 1.5 * 4.2 or figure == "exhaustion_probability", (view, figure)


def test_a_run_that_stops_at_its_precision_still_holds_the_truth():
    bare = document("treaty-search") | {"programmes": {}}
    truth = eventsim.run(bare, paths=1, set={"exact": True}, log="exact.duckdb").view("exact_summary")["capital"].item()
    for seed in range(60):
        eventsim.run(bare, seed=seed, paths=1_000_000, set={"precision": 0.05}, workers=1)
    held, within, sizes = eventsim.sql(
        f"SELECT count_if({truth} BETWEEN capital_low AND capital_high), count_if(abs(capital / {truth} - 1) <= 0.05), histogram(paths)::VARCHAR "
        "FROM treaty_summary JOIN runs USING (run)"
    ).row(0)
    print(f"Of 60 runs, {held} hold the truth, and {within} are within 5% of it. Their paths: {sizes}")
    assert held >= 51 and within >= 51


def test_the_interval_of_a_layer_that_pays_all_or_nothing_holds():
    """It is the hardest case, since the scramblings then differ by one year at most. Each run has another rate."""
    severity = {"distribution": "pareto", "minimum": 1e7, "shape": 3}
    layer = {"type": "per_risk_xl", "attachment": 1_000_000, "limit": 5_000_000, "reinstatements": []}
    for seed, rate in enumerate(np.linspace(0.002, 0.02, 60)):
        storm = {"frequency": {"distribution": "poisson", "mean": float(rate)}, "severity": severity}
        scenario = {"model": "treaty", "sampling": "sobol", "classes": {"c": storm}, "programmes": {"p": {"t": layer}}}
        eventsim.run(scenario, seed=seed, paths=4096, set={"record": "summary"})
    held = eventsim.sql(
        "SELECT count_if(5e6 * (1 - exp(-(scenario ->> '$.classes.c.frequency.mean')::DOUBLE)) "
        "BETWEEN expected_recovery_low AND expected_recovery_high) FROM treaty_layers JOIN runs USING (run)"
    ).item()
    print(f"Of 60 runs, {held} hold the truth.")
    assert held >= 51
