"""Limits that a plugin imposes; and what is measured of a fork, like for like."""

from pathlib import Path

import pytest

import eventsim
from eventsim.inputs import documents
from eventsim.kernel.events import ParameterChanged
from eventsim.modelling import Agent, built_in, on
from tests.helpers import SMALL_MARKET, assert_sound, failed_checks, one, tamper
from tests.models.market.test_audit_checks import violations
from tests.models.market.test_perils import TOWER, VALUE, WORLD

MARKET = built_in("market")
EVENTS = MARKET.events
CAPITAL = 20_000_000


def regulated(decide, emits=(EVENTS.LimitsImposed,)):
    regulator = Agent(name="regulator", emits=emits, rules=(on(EVENTS.InsurerYearClosed, decide=decide),))
    return [MARKET.extend("regulated", agents=lambda scenario: [regulator])]


def for_year_2(**limits):
    """They are lifted again for year 3."""
    return regulated(
        lambda _, books: [EVENTS.LimitsImposed(books.day, books.insurer_id, **limits if books.day < 360 else {})]
    )


# Without losses or profit, so that capital stays as it is.
QUIET = {
    "model": "regulated",
    "years": 3,
    "perils": {"storm": WORLD["perils"]["storm"] | {"frequency": {"distribution": "poisson", "mean": 1e-9}}},
    "insurers.one": WORLD["insurers"]["one"] | {"capital": CAPITAL, "pml_damage_fraction": 0.1},
    "placement.minimum_order": 0.01,
}


def by_year(figure, where="true"):
    found = eventsim.sql(
        f"SELECT {figure}::DOUBLE FROM policy_bound WHERE {where} GROUP BY day // 360 ORDER BY day // 360"
    )
    return found.to_series().to_list()


@pytest.mark.parametrize(
    ("limits", "figure", "expected"),
    [
        ({"net_line_capacity": 0.1}, "max(sum_insured)", [VALUE, 0.1 * CAPITAL, VALUE]),
        ({"solvency_capital_fraction": 0.2}, "sum(sum_insured)", [10 * VALUE, 2 * CAPITAL, 10 * VALUE]),
        ({"uplift": 8}, "sum(sum_insured)", [10 * VALUE, CAPITAL / 0.8, 10 * VALUE]),
    ],
)
@pytest.mark.slow
def test_an_imposed_limit_binds_until_it_is_lifted(limits, figure, expected):
    plugins = for_year_2(**limits)
    settings = QUIET | {"solvency": {"cost_of_capital": 0}, "insureds.west.count": 0}
    eventsim.run(WORLD, name="r", set=settings, plugins=plugins)
    assert by_year(figure) == pytest.approx(expected, 0.002)
    assert_sound("r", plugins=plugins)
    tamper("UPDATE limits_imposed SET uplift = uplift * 2, net_line_capacity = net_line_capacity / 2, "
           "solvency_capital_fraction = solvency_capital_fraction / 2")  # fmt: skip
    assert violations("own_funds" if "uplift" in limits else "limits_at_binding", "r") > 0


@pytest.mark.slow
def test_an_imposed_limit_cannot_loosen_and_holds_for_whole_risks_too():
    def lines(imposed):
        settings = SMALL_MARKET | {"model": "regulated", "years": 1}
        plugins = for_year_2(net_line_capacity=imposed)
        run = eventsim.run("market-mixed", set=settings, plugins=plugins)
        assert failed_checks(run, plugins=plugins) == []
        return eventsim.show(run, "year_stats")["policies"].to_list()

    assert lines(100) == lines(None) and lines(0.01)[:2] == [lines(None)[0], 0]


@pytest.mark.parametrize(
    ("plugins", "saying"),
    [
        (for_year_2(net_line_capacity=-1.0), "LimitsImposed.net_line_capacity is -1.0. Make it a number above 0"),
        (for_year_2(uplift=2.0), r"Add a table \[solvency\]"),
        (regulated(lambda _, books: [ParameterChanged(books.day, "cycle.floor", "0.9", "1")], ()), "LimitsImposed"),
    ],
)
def test_a_policy_that_would_do_nothing_is_refused(plugins, saying):
    with pytest.raises(eventsim.EventsimError, match=saying):
        eventsim.run(WORLD, set=QUIET, plugins=plugins)


DEARER = {"insurers.*.profit_loading": 0.2}
STEADY = {"years": 6, "pricing.rate_monitoring": True, "towers": TOWER}


@pytest.mark.slow
@pytest.mark.parametrize("record", ["all", "summary"])
def test_a_fork_is_measured_from_its_year_and_on_renewed_business_whatever_the_mix(record, cli):
    """Buyers refuse the dearer first layers in the east, so the rate on line falls while every price rises."""
    eventsim.run(WORLD, name="r", set=STEADY | {"record": record, "towers.max_rates": [1.05]})
    eventsim.fork("r", at_year=5, name="f", set=DEARER)
    found = eventsim.diff("r", "f")
    change = dict(found.outcomes["measure", "change"].rows())
    assert found.from_year == 5 and change["rate_on_line"] < 0
    assert change["rate_index"] == pytest.approx(0.2, abs=1e-6)
    assert found.outcomes.filter(measure="premium")["a"].item() == pytest.approx(2 * 0.13 * 10 * VALUE, 0.001)
    assert eventsim.show("f", "rate_changes")["rate_change"].to_list() == pytest.approx([0, 0, 0, 0.2, 0], abs=1e-6)
    assert record == "all" or eventsim.diff("r", eventsim.expand("f", path=0)).from_year == 5
    assert "Outcomes from year 5 on" in cli("diff", "r", "f", code=1).out


@pytest.mark.slow
def test_run_and_diff_count_an_insurer_that_withdraws(cli):
    eventsim.run(WORLD, name="r", set={"exit": {"poor_years": 1, "poor_return": -1}})
    printed = cli("fork", "r", "--at-year", 3, "--name", "f", "--set", "exit.poor_return=1").out
    rows = {line.split()[0]: line.split()[1:] for line in printed.splitlines() if line}
    assert rows["exits"] == rows["withdrawn"] == ["0", "0", "1", "0"] and rows["failed"] == ["0"] * 4
    change = dict(eventsim.diff("r", "f").outcomes["measure", "change"].rows())
    assert (change["exits"], change["withdrawals"], change["insolvencies"]) == (1, 1, 0)


def test_a_star_sets_every_name_but_one_that_is_given_by_name():
    document = {"kinds": {"a": {"x": 1}, "b.c": {"x": 2}, "d": {"x": 3}, "note": "text"}, "loads": {"e": 1, "f": 2}}
    settings = {"kinds.d.x": 7, "kinds.*.x": 9, "kinds.new.y": 0, "loads.*": 0}
    assert documents.with_settings(document, settings) == {
        "kinds": {"a": {"x": 9}, "b.c": {"x": 9}, "d": {"x": 7}, "note": "text", "new": {"y": 0, "x": 9}},
        "loads": {"e": 0, "f": 0},
    }
    assert documents.with_settings({"t": {"*": 1, "u": 2}}, {"t.*": 3}) == {"t": {"*": 3, "u": 2}}
    with pytest.raises(eventsim.EventsimError, match="matches nothing"):
        documents.with_settings(document, {"kind.*.x": 1})


@pytest.mark.long
@pytest.mark.slow
def test_a_sweep_varies_a_fork_and_its_injected_storm(cli):
    eventsim.run(WORLD, name="r", paths=2, set=STEADY)
    Path("storm.toml").write_text(
        '[[events]]\ntype = "LossEvent"\nyear = 5\nday = 9\nperil = "storm"\ndamage_fraction = 0.1'
    )
    varied = ("--vary", "insurers.*.profit_loading=0,0.2", "--vary", "events[1].damage_fraction=0,0.5")
    command = ("sweep", "r", "--at-year", 5, "--name", "s", "--inject", "storm.toml", *varied, "--format", "json")
    points = cli(*command).json
    assert [point["rate_index"] for point in points] == pytest.approx([1, 1, 1.2, 1.2])
    assert points[0]["premium"] == pytest.approx(2 * 0.13 * 10 * VALUE, 0.001)
    assert 4 * VALUE < points[1]["claims"] - points[0]["claims"] <= 5 * VALUE
    storm = {"type": "LossEvent", "year": 5, "day": 9, "peril": "storm", "damage_fraction": 0.5}
    alone = eventsim.fork("r", at_year=5, set={"insurers.one.profit_loading": 0.2}, inject=[storm])
    assert alone.digest == one("SELECT digest FROM runs WHERE run = 's-4' AND parent = 'r'")
    assert cli(*command, "--resume").json == cli(*command, "--replace").json == points
    assert (
        eventsim.diff("r", "s-3", steps=True, order=["insurers.*"]).steps["key"].to_list()[0]
        == "insurers.one.profit_loading"
    )
    cli.refuses("sweep", "r", "--at-year", 5, "--name", "t", *varied, saying="Add --inject")
    cli.refuses("sweep", "r", "--at-year", 5, "--name", "t", *varied[:2], "--paths", 3, saying="Leave out --paths")
    cli.refuses("sweep", "r", "--at-year", 5, "--name", "t", "--vary", "years=6,7", saying="cannot change midway")
    cli.refuses("sweep", "r", "--name", "t", *varied[:2], saying="add --at-year")
    assert "From year 2 on" in cli("sweep", "s-1", "--at-year", 2, "--name", "u", "--vary", "cycle.floor=0.8").out
    cli.refuses("sweep", "market-mixed", "--name", "t", "--inject", "storm.toml", *varied[:2], saying="--at-year")


@pytest.mark.long
@pytest.mark.slow
def test_a_report_does_not_rerun_a_costly_scenario(monkeypatch):
    eventsim.run(WORLD, name="a", set={"record": "summary"})
    eventsim.fork("a", at_year=2, name="b", set=DEARER | {"perils.storm.frequency.mean": 2})
    simulated = []
    start = type(MARKET).start
    monkeypatch.setattr(type(MARKET), "start", lambda *given: simulated.append(1) or start(*given))

    def reruns(*runs):
        simulated.clear()
        eventsim.report(*runs, output="report.html")
        return len(simulated)

    assert reruns("a") > 0 and reruns("a", "b") > 0
    monkeypatch.setattr(MARKET.scenario, "events_per_path", lambda _: 300_000)
    assert reruns("a", "b") == 0 and reruns("a") == 0
    assert "eventsim expand a --path 0" in Path("report.html").read_text()
