import math
import os

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import eventsim
from tests.helpers import SMALL_MARKET, assert_sound, one, process


def chance_of(run, path=1):
    return eventsim.sql(
        "SELECT day, type, data FROM events WHERE run = $run AND path = $path AND type IN ('LossEvent', 'InsuredLoss') "
        "ORDER BY seq",
        params={"run": run, "path": path},
    )


@pytest.mark.slow
def test_one_seed_gives_one_digest_whatever_the_machine_or_workers():
    digests = set()
    for workers, environment in (
        (1, {"PYTHONHASHSEED": "1"}),
        (2, {"PYTHONHASHSEED": "2", "NPY_DISABLE_CPU_FEATURES": "X86_V4 AVX512_ICL AVX512_SPR"}),
    ):
        arguments = ("--paths", 3, "--set", "years=3", "--workers", workers, "--format", "json")
        assert process("run", "market-mixed", *arguments, env=os.environ | environment).returncode == 0
        digests |= set(eventsim.runs()["digest"])
    assert len(digests) == 1 and len(eventsim.runs()) == 2


@pytest.mark.slow
def test_a_change_of_price_leaves_every_loss_as_it_was(market):
    eventsim.run("market-mixed", name="dear", paths=3, set=SMALL_MARKET | {"insurers.established.profit_loading": 0.3})
    eventsim.run("market-mixed", name="reseeded", paths=2, seed=1, set=SMALL_MARKET)
    assert chance_of("m").equals(chance_of("dear")) and not chance_of("m").equals(chance_of("reseeded"))
    assert not eventsim.diff("m", "dear").identical


def test_losses_have_their_closed_form_means():
    eventsim.run("market-baseline", set={"years": 1995, "insureds.property.count": 3, "entry.avt_threshold": 9})
    count, damage, spread = eventsim.sql(
        "SELECT count(*), avg(ground_up_loss) / 5e7, stddev(ground_up_loss) / 5e7 FROM insured_loss WHERE cause IS NULL"
    ).row(0)
    assert abs(count - 12_000) < 4 * math.sqrt(12_000)
    assert abs(damage - math.exp(-4.7 + 0.5)) < 4 * spread / math.sqrt(count)
    storms, severe = eventsim.sql("SELECT count(*), count_if(damage_fraction > 0.08)::INT FROM loss_event").row(0)
    assert abs(storms - 1000) < 4 * math.sqrt(1000)
    assert abs(severe / storms - 2**-2.5) < 4 * math.sqrt(2**-2.5 / storms)


def test_requests_are_spread_and_then_come_on_their_anniversary(market):
    requests = eventsim.sql("SELECT insured_id, day FROM coverage_requested WHERE path = 0 ORDER BY day")
    assert requests.rows() == [(at + 1, year * 360 + at * 6) for year in range(10) for at in range(30)]


@pytest.mark.parametrize("routing", ["round_robin", "cheapest"])
def test_equal_insurers_share_the_first_year_equally(routing):
    eventsim.run("market-baseline", set={"years": 1, "placement.routing": routing})
    assert eventsim.show("market-baseline", "underwriting").filter(year=1)["policies"].to_list() == [20] * 5


def test_the_cheapest_quote_wins(market):
    assert one("SELECT count(*) FROM policy_bound") > 100
    assert (
        one(
            "SELECT count(*) FROM quote_presented p JOIN lead_quote_issued q USING (path, submission_id) "
            "WHERE q.premium < p.premium AND q.day = p.day - 1"
        )
        == 0
    )


@pytest.mark.parametrize("routing", ["round_robin", "cheapest"])
@pytest.mark.slow
def test_a_crowded_day_fills_every_insurer_to_its_limit_and_no_further(routing):
    quiet = {"perils.attritional.frequency.mean": 0, "perils.windstorm.frequency.mean": 0, "warmup_years": 0}
    free = {f"insurers.established.{key}": 0 for key in ("attritional_elf", "cat_elf")}
    limits = {"insurers.established.capital": 200_000_000, "insurers.established.pml_damage_fraction": 0.25}
    crowd = {"years": 2, "insureds.property.count": 1800, "placement.routing": routing}
    eventsim.run("market-baseline", name="crowd", set=quiet | free | limits | crowd)
    # 0.30 x 200m / 0.25 is 240m, or four risks each, and they are renewed.
    assert eventsim.show("crowd", "underwriting")["policies"].to_list() == [4] * 10
    assert one("SELECT count(*) FROM binding_declined") > 0
    assert_sound("crowd")


def test_the_projections_reconcile(market):
    capital, years = eventsim.show("m", "capital"), eventsim.show("m")
    flows = pl.col("opening") + pl.col("premium") - pl.col("expenses") - pl.col("claims_paid") + pl.col("other")
    assert capital.filter(pl.col("closing") != flows).is_empty()
    assert capital.filter(pl.col("opening") != pl.col("closing").shift().over("path", "insurer")).is_empty()
    assert (
        capital.group_by("path", "year", maintain_order=True).agg(pl.sum("closing"))["closing"].equals(years["capital"])
    )
    totals = years.select(pl.sum("claims_unpaid", "insolvencies", "entrants", "dropped", "cat_events")).row(0)
    assert all(totals)
    assert (years["avt"] - years["next_avt_factor"].shift()).filter(years["year"] > 1).abs().max() < 1e-7


@pytest.mark.slow
def test_a_summary_gives_the_same_figures_and_expands_to_the_same_path(market):
    summary = eventsim.run("market-mixed", name="s", paths=2, set=SMALL_MARKET | {"record": "summary"})
    assert summary.events < 500
    for view in ("year_stats", "capital", "avt", "exposure"):
        assert eventsim.show("s", view).drop("run").equals(eventsim.show("m", view).drop("run"))
    assert_sound("s")
    assert eventsim.expand("s", path=1).digest == eventsim.expand("m", path=1).digest
    assert_sound("s-path-1")
    assert eventsim.state("s", "insurer:1", day=900).equals(eventsim.state("m", "insurer:1", day=900))


MARKETS = st.fixed_dictionaries(
    {
        "seed": st.integers(0, 2**40),
        "years": st.integers(2, 5),
        "warmup_years": st.integers(0, 2),
        "placement.routing": st.sampled_from(["round_robin", "cheapest"]),
        "insureds.property.count": st.integers(1, 200),
        "insureds.property.max_rate_on_line": st.floats(0.05, 0.3),
        "insureds.inland": st.fixed_dictionaries(
            {"count": st.integers(0, 20), "sum_insured": st.integers(1, 10**8), "territory": st.just("inland")}
        ),
        "insurers.established.count": st.integers(1, 3),
        "insurers.established.capital": st.integers(10**7, 10**9),
        "insurers.aggressive.net_line_capacity": st.floats(0.1, 5),
        "insurers.aggressive.solvency_capital_fraction": st.floats(0.1, 5),
        "perils.windstorm.frequency.mean": st.floats(0, 4),
        "perils.windstorm.damage.minimum": st.floats(0.01, 0.9),
        "entry.cooldown_years": st.integers(0, 3),
    }
)


@pytest.mark.slow
@pytest.mark.long
@settings(max_examples=10)
@given(MARKETS, st.integers(1, 2))
def test_any_market_replays_passes_the_audit_and_equals_its_unchanged_fork(market_settings, year):
    run = eventsim.run("market-mixed", set=market_settings)
    assert_sound(run.name)
    assert eventsim.fork(run.name, at_year=year).digest == run.digest
