import codecs
from pathlib import Path

import pytest

import eventsim
from eventsim.inputs import studies
from eventsim.inputs.plugins import Models
from tests.helpers import ROOT, tamper
from tests.models.market.worlds import SMALL_LLOYDS

BASELINE = (ROOT / "replays" / "market-baseline.toml").read_text()


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("insurers.established.profit_loding=0.1", ["insurers.established.profit_loding", "'profit_loading'"]),
        ("insurers.establshed.profit_loading=0.1", ["'insurers.established'"]),
        ("placment.routing=cheapest", ["'placement'"]),
        ("placement.routing=cheapst", ["placement.routing", "'cheapest'"]),
        ("perils.windstorm.damage.distribution=paretto", ["'pareto'"]),
        ("perils.windstorm.damage.shap=2", ["'shape'"]),
        ("perils.attritional.damage.mean=2", ["mu and sigma"]),
        ("insurers.established.expense_ratio=1.5", ["expense_ratio must be at least 0 and below 1, not 1.5"]),
        ("insurers.established.capital=-1", ["capital must be above 0"]),
        ("insurers.established.capital=0.001", ["whole cents"]),
        ("insurers.established.capital=1e30", ["at most"]),
        ("insurers.established.cat_elf=nan", ["finite"]),
        ("insurers.established.count=0", ["insurers must have counts"]),
        ("years=2.5", ["years must be a whole number"]),
        ("years=true", ["years must be a number"]),
        ("years=ten", ['not "ten"']),
        ("years.more=1", ["years is not a table"]),
        ("insureds=3", ["insureds must be a table"]),
        ("entry.mix.agressive=1", ["'aggressive'"]),
        ("perils.attritional.frequency.mean=1e12", ["at most"]),
        ("perils.attritional.frequency.mean=1e6", ["events on each path"]),
        ("model=markt", ["'market'"]),
        ("years", ["key=value"]),
    ],
)
def test_a_bad_setting(market, cli, setting, words):
    cli.refuses("run", "market-baseline", "--set", setting, saying=words)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("model = \n", ["not valid TOML", "line 1"]),
        ("", ["model is missing"]),
        ('modle = "market"', ["'model'"]),
        (BASELINE.replace("years = 20\n", ""), ["years is missing"]),
        ('extends = "mine.toml"', ["loop"]),
        ('extends = "gone.toml"', ["gone.toml", "no such file"]),
        ("extends = 3", ["extends must be"]),
    ],
)
def test_a_bad_scenario_file_leaves_no_log_behind(cli, text, words):
    Path("mine.toml").write_text(text)
    cli.refuses("run", "mine.toml", saying=["mine.toml", *words])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("run", "market-mixd"), "'market-mixed'"),
        (("run", "."), "cannot be read"),
        (("run", "market-mixed", "--name", "m"), "already has a run 'm'"),
        (("run", "market-mixed", "--name", ""), "name must have"),
        (("run", "market-mixed", "--paths", 0), "paths must be at least 1"),
        (("run", "market-mixed", "--workers", 0), "--workers"),
        (("run", "market-mixed", "--seed", 1, "--set", "seed=2"), "disagree"),
        (("run", "market-mixed", "--log", "no/such/folder.duckdb"), "cannot be written"),
        (("run", "market-mixed", "--plugin", "gone.py"), "no such plugin"),
        (("runs", "--log", "gone.duckdb"), "no such log"),
        (("scenarios", "nope"), "no bundled scenario"),
        *(((verb, "M"), "Did you mean 'm'?") for verb in ("show", "replay", "audit", "remove")),
        (("show", "m", "capitol"), "'capital'"),
        (("show", "m", "--path", 2), "paths are 0 to 1"),
        (("sql",), "exactly one"),
        (("sql", "SELEC 1"), "syntax error"),
        (("sql", "SELECT nope FROM capital"), "nope"),
        (("sql", "SELECT 'x'::INT"), "Conversion"),
        (("sql", "DELETE FROM runs"), "only reads"),
        (("sql", "SELECT 1; DROP TABLE runs"), "one SQL statement"),
        (("sql", "COPY runs TO 'x.csv'"), "only reads"),
        (("sql", "EXPLAIN ANALYZE COPY runs TO 'x.csv'"), "only reads"),
        (("sql", "SELECT $x"), "--param x="),
        (("sql", "SELECT 1", "--param", "x=1"), "no parameter $x"),
        (("sql", "SELECT 1", "--output", "x.doc"), "must end in"),
        (("sql", "--query", "insolvency"), "'insolvencies'"),
        (("sql", "--query", "insolvencies", "--param", "run=x"), "no run 'x'"),
        (("why", "m", 10**12), "has no seq"),
        (("state", "m", "insuror:1"), "no agent"),
        (("state", "m", "insurer:99"), "does not exist"),
        (("state", "m", "insurer:1", "--day", 99999), "--day must be"),
        (("replay", "m", "--trace", "insurer:99"), "No event addresses"),
        (("audit", "m", "--digest", "abc"), "64 characters"),
        (("fork", "m", "--at-year", 11), "from 1 to 10"),
        (("export", "m", "."), "not an empty folder"),
        (("import", "."), "no manifest.json"),
    ],
)
def test_a_bad_command(market, cli, arguments, words):
    cli.refuses(*arguments, saying=words)


@pytest.mark.parametrize("name", ["notes.txt", "table.csv", "empty.duckdb", "foreign.duckdb", "folder"])
def test_a_file_that_is_not_a_log_is_left_alone(cli, name):
    Path("notes.txt").write_text("dear diary\n" * 2000)
    Path("table.csv").write_text("a,b\n1,2\n")
    Path("empty.duckdb").touch()
    Path("folder").mkdir()
    tamper("CREATE TABLE runs (x INT)", "foreign.duckdb")
    cli.refuses("run", "market-baseline", "--log", name, saying=[name, "not an eventsim log"])
    cli.refuses("runs", "--log", name, saying="not an eventsim log")


@pytest.mark.parametrize(
    "data",
    [
        codecs.BOM_UTF8 + BASELINE.encode(),
        BASELINE.encode("utf-16"),
        BASELINE.encode("utf-16-be"),
        BASELINE.replace("\n", "\r\n").encode(),
        ("# café\n" + BASELINE).encode("cp1252"),
    ],
)
def test_a_scenario_reads_the_same_however_it_was_saved(data):
    Path("mine.toml").write_bytes(data)
    assert studies.from_source("mine.toml", {}, Models()) == studies.from_source("market-baseline", {}, Models())


def test_a_printed_scenario_runs_anywhere_and_can_change_its_distribution(cli):
    other = '\n[perils.windstorm]\ndamage = { distribution = "lognormal", mean = 0.07, cv = 0.5 }\n'
    Path("mine.toml").write_text(cli("scenarios", "market-mixed").out + other)
    assert eventsim.run("mine.toml", set={"years": 1}).name == "mine"


@pytest.mark.slow
def test_false_takes_away_an_inherited_table_or_optional_key(cli):
    Path("mine.toml").write_text('extends = "treaty-structures"\npaths = 10\nprogrammes.quota_share = false')
    cli("run", "mine.toml", "--set", "programmes.aggregate_xl=false", "--set", "capital=false")
    assert set(eventsim.show("mine")["programme"]) == {"gross", "per_risk_xl"}
    short = {"years": 3, "entry.avt_threshold": 0.5}
    assert eventsim.show(eventsim.run("market-baseline", set=short).name)["entrants"].sum() == 3
    assert eventsim.show(eventsim.run("market-baseline", set=short | {"entry": False}).name)["entrants"].sum() == 0
    cli.refuses("run", "mine.toml", "--set", "capital.level=false", saying="must be a number")
    cli.refuses("run", "mine.toml", "--set", "programmes.agregate_xl=false", saying="Did you mean 'aggregate_xl'?")
    cli.refuses("run", "mine.toml", "--set", "classes=false", saying="classes is missing")
    kinds = [f"--set=insurers.{kind}.programme=false" for kind in ("composite", "aggressive", "excess")]
    small = [f"--set={key}={value}" for key, value in (SMALL_LLOYDS | {"years": 1}).items()]
    cli("run", "market-coupled", "--set=reinsurance=false", *kinds, *small)
    assert eventsim.show("market-coupled", "reinsurers").is_empty()


def test_an_item_of_a_list_is_set_by_its_place(cli):
    cli("run", "network-spiral", "--set", "firms.inline[1].equity=777")
    assert eventsim.show("network-spiral", "network_firms").filter(equity=777)["firm"].to_list() == ["A"]
    cli("run", "buyer-deductibles", "--paths", 2, "--set", '"insurance"."deductibles"[2]=75_000')
    assert {"deductible_75000", "deductible_50000"} & set(eventsim.show("buyer-deductibles")["option"]) == {
        "deductible_75000"
    }
    for key, saying in (("inline[0].equity", "items 1 to 3"), ("inline.1.equity", "inline[1]"), ("x[1]", "no list x")):
        cli.refuses("run", "network-spiral", "--set", f"firms.{key}=1", saying=saying)
