import shlex
from collections import Counter
from decimal import Decimal
from pathlib import Path

import pytest

import eventsim
from eventsim.explaining import entries
from eventsim.log import sql_files
from tests.explaining.worlds import world
from tests.helpers import one, tamper
from tests.models.network.test_runs import network

MAIN_VIEWS = (
    *("year_stats", "capital", "underwriting", "treaty_years", "treaty_summary", "underwriting_result", "risk_pricing"),
    *("buyer_growth", "balance_sheets", "buyer_histories", "network_summary", "network_firms"),
)


def total(found):
    return found.contributions["contribution"].sum()


@pytest.mark.slow
@pytest.mark.parametrize("which", ["market", "treaty", "pricing", "buyer", "network"])
def test_every_amount_of_the_main_views_is_declared(which):
    run = world(which)
    for view in (each for each in sql_files.projections([run.model], {}) if each.name in MAIN_VIEWS):
        amounts = {name for name, kind in eventsim.show(run, view.name).schema.items() if kind.is_decimal()}
        assert amounts - {"deductible"} <= set(view.explained), view.name


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize(
    ("which", "figure", "where"),
    [
        ("market", "capital.closing", {"year": 5, "insurer": 1}),
        ("coupled", "gross_and_net.net_claims", {"year": 3}),
        ("treaty", "underwriting_result.relief", {"programme": "risk"}),
        ("buyer", "balance_sheets.retained", {"path": 3, "option": "tower"}),
        ("buyer", "buyer_histories.equity", {"option": "uninsured"}),
        ("network", "network_summary.uncovered", {"structure": "xl"}),
    ],
)
def test_a_summary_is_explained_as_the_run_with_every_event_is(which, figure, where):
    full, summary = (
        eventsim.explain(world(which, each, record=each), figure, where=where) for each in ("all", "summary")
    )
    assert len(full.contributions) > 1 and full.contributions.drop("deeper").equals(
        summary.contributions.drop("deeper")
    )


@pytest.mark.slow
def test_an_injected_storm_comes_first_and_every_row_leads_deeper(market, cli):
    storm = {"type": "LossEvent", "year": 4, "day": 200, "peril": "windstorm", "damage_fraction": 0.4}
    eventsim.fork("m", at_year=4, name="it's", inject=[storm])
    asked = ("explain", "it's", "year_stats.claims", "--where", "year=4", "--where", "path=1", "--limit", 2)
    first, *others = rows = [row for row in cli(*asked, "--format", "json").json if row["section"] == "contributions"]
    of_the_year = "WHERE run = 'it''s' AND path = 1 AND day // 360 = 3"
    seq = one(f"SELECT seq FROM loss_event {of_the_year} AND damage_fraction = 0.4")
    assert (first["type"], first["path"], first["seq"]) == ("LossEvent", 1, seq)
    by_itself = one(f"SELECT sum(amount) FROM claim_settled {of_the_year} AND day % 360 = 200 AND peril = 'windstorm'")
    amounts = [Decimal(str(row["contribution"])) for row in rows]
    assert amounts[0] == by_itself and sum(amounts) == one(f"SELECT sum(amount) FROM claim_settled {of_the_year}")
    assert others[-1]["seq"] is None and first["deeper"] in cli(*asked).out
    for row in (first, others[-1]):
        assert cli(*shlex.split(row["deeper"])[1:]).out


@pytest.mark.slow
def test_groups_agree_with_sql_and_each_can_be_explained_in_turn(market):
    found = eventsim.explain("m", "year_stats.claims", by=["peril", "insurer"], limit=100)
    expected = eventsim.sql("SELECT peril, insurer_id, sum(amount) FROM claim_settled GROUP BY ALL ORDER BY 3 DESC")
    assert found.contributions["peril", "insurer", "contribution"].rows() == expected.rows()
    assert "summed over 20 rows on 2 paths" in found.answer and "<table>" in found._repr_html_()
    assert total(eval(found.contributions["deeper"][0])) == expected.row(0)[2]


@pytest.mark.slow
def test_a_label_picks_claims_as_well_as_premium_and_what_lacks_it_is_owned_up_to():
    run = world("coupled")
    of_claims = "SELECT sum({}) FROM claim_settled WHERE {}"
    for label, column, value in (("layer", "layer", 1), ("line", "line", "energy"), ("insured_id", "insured_id", 2)):
        policies = f"(path, policy_id) IN (SELECT (path, policy_id) FROM policy_bound WHERE {column} = {value!r})"
        claims, paid = (one(of_claims.format(name, policies)) for name in ("amount", "paid"))
        premium, expenses = eventsim.sql(f"SELECT sum(premium), sum(expenses) FROM policy_bound WHERE {policies}").row(
            0
        )
        ratio = eventsim.explain(run, "year_stats.loss_ratio", where={label: value}).figure["value"][0]
        assert ratio == pytest.approx(float(claims / premium)) and claims > 0
        found = eventsim.explain(run, "capital.change", where={label: value}, by="item")
        others = eventsim.show(run, "capital")["other"].sum()
        assert total(found) == premium - expenses - paid and f"leaves out {others:,.2f} which" in found.answer
        assert found.figure["unlabelled"].item() == float(others)
    with pytest.raises(eventsim.EventsimError, match=r"not all of year_stats\.premium has that label"):
        eventsim.explain(run, "year_stats.loss_ratio", where={"peril": "fire"})


@pytest.mark.parametrize("events_at_once", [1, 10**9])
def test_the_roots_of_a_ratios_parts_are_those_of_a_plain_walk(market, monkeypatch, events_at_once):
    monkeypatch.setattr(entries, "_EVENTS_READ_AT_ONCE", events_at_once)
    found = eventsim.explain("m", "year_stats.loss_ratio", where={"year": 7}, limit=10_000).contributions
    causes = {(path, seq): cause for path, seq, cause in eventsim.sql("SELECT path, seq, cause FROM events").rows()}
    for part, source in (("claims", "amount FROM claim_settled"), ("premium", "premium FROM policy_bound")):
        expected = Counter()
        for path, seq, amount in eventsim.sql(f"SELECT path, seq, {source} WHERE day // 360 = 6").rows():
            while causes[path, seq] is not None:
                seq = causes[path, seq]
            expected[path, seq] += amount
        rows = found.filter(figure=f"year_stats.{part}")["path", "seq", "contribution"].rows()
        assert len(rows) > 10 and {(path, seq): amount for path, seq, amount in rows} == +expected


def test_a_tail_is_its_worst_years_and_their_claims():
    run = world("treaty")
    gross = eventsim.show(run, "treaty_years").filter(programme="gross").sort("net", descending=True)
    found = eventsim.explain(run, "treaty_summary.tvar_99", where={"programme": "gross"})
    assert found.years["path"].to_list() == gross["path"][:5].to_list()
    assert found.years["weight"].to_list() == pytest.approx([1 / 4.5] * 4 + [0.5 / 4.5])
    assert set(found.contributions["path"].drop_nulls()) <= set(found.years["path"])
    by_treaty = eventsim.explain(run, "treaty_summary.capital", where={"programme": "quota"}, by="treaty").contributions
    capital = eventsim.show(run).filter(programme="gross")["capital"].item()
    assert by_treaty["treaty"].to_list() == [None, "treaty"]
    assert by_treaty["contribution"].cast(float).to_list() == pytest.approx([capital, -0.4 * capital], abs=0.1)


@pytest.mark.long
@pytest.mark.slow
@pytest.mark.parametrize(
    ("figure", "where", "by"),
    [
        ("underwriting_result.capital", {}, ()),
        ("underwriting_result.total_cost", {}, "item"),
        ("treaty_layers.expected_recovery", {}, "path"),
        ("exceedance.loss", {"basis": "occurrence", "return_period": 200}, ()),
        ("class_capital.capital", {}, ()),
        ("treaty_summary.relief_share", {}, "class"),
    ],
)
def test_each_deeper_command_runs_and_gives_its_rows_amount(figure, where, by):
    found = eventsim.explain(world("treaty"), figure, where={"programme": "risk", **where}, by=by, limit=2)
    for row in found.years.drop_nulls("weight").to_dicts():
        assert float(total(eval(row["deeper"]))) * row["weight"] == pytest.approx(float(row["contribution"]), abs=0.02)
    for row in found.contributions.drop_nulls("deeper").to_dicts():
        deeper = eval(row["deeper"])
        if by and not row["details"]:
            assert abs(total(deeper) - row["contribution"]) <= Decimal("0.02")
            assert all(map(eval, deeper.contributions["deeper"].drop_nulls()[:1]))
    assert all(map(eval, found.years["deeper"].drop_nulls()))


def test_a_firms_loss_is_shared_among_the_shocks_that_reach_it_even_round_a_spiral():
    firms = [("P", 0, 300_000), ("Q", 0, 100_000), ("R", 0), ("S", 0), ("D", 1e6)]
    contracts = [("P", "R", 1), ("Q", "S", 1), ("R", "S", 1), ("S", "R", 0.99999), ("S", "D", 0.00001)]
    found = eventsim.explain(
        eventsim.run(network(firms, contracts)), "network_firms.loss", where={"firm": "D"}, by="root_firm"
    )
    assert found.contributions["root_firm", "contribution"].rows() == [("P", 300_000), ("Q", 100_000)]


def test_claims_that_only_feed_themselves_still_add_up():
    scenario = network([("A", 9), ("B", 9)], [("A", "B", 1, 0, 8), ("B", "A", 1, 0, 8)], fixed_point="greatest")
    assert total(eventsim.explain(eventsim.run(scenario), "network_summary.liabilities")) == 16


PLUGIN = """
import attrs
from tests.piggy_bank import BY_BATCH

BONUSES = '''
    -- ratios: rate = bonuses / _coins
    SELECT run, path, sum(amount) AS bonuses, sum(amount) / (SELECT sum(amount) FROM coin_fell) AS rate FROM bonus_paid GROUP BY ALL
    -- explains: bonuses
    SELECT path, seq, {amount} AS bonuses FROM bonus_paid
    -- explains: _coins
    SELECT path, seq, amount AS _coins FROM coin_fell
'''
MODEL = attrs.evolve(BY_BATCH, name="declared", projections={{**BY_BATCH.projections, "bonuses": BONUSES}})
"""


def test_a_plugins_view_declares_how_it_is_explained_and_is_held_to_it(cli):
    Path("right.py").write_text(PLUGIN.format(amount="amount"))
    Path("wrong.py").write_text(PLUGIN.format(amount="2 * amount"))
    run = eventsim.run({"model": "declared"}, plugins=["right.py"])
    by_colour = eventsim.sql(
        "SELECT colour, sum(paid.amount) FROM bonus_paid AS paid JOIN coin_fell ON coin_fell.seq = paid.cause GROUP BY ALL ORDER BY 2 DESC"
    )
    assert (
        eventsim.explain(run, "bonuses.bonuses", by="colour").contributions["colour", "contribution"].rows()
        == by_colour.rows()
    )
    assert eventsim.explain(run, "bonuses.rate").figure["value"][0] == pytest.approx(one("SELECT rate FROM bonuses"))
    cli.refuses("explain", run.name, "bonuses.bonuses", "--plugin", "wrong.py", saying="Correct the declaration")
    cli.refuses("explain", run.name, "balances.balance", "--plugin", "right.py", saying="bonuses: bonuses, rate")
    cli.refuses("explain", run.name, "bonuses.bonuses", saying="needs its --plugin")


@pytest.mark.parametrize(
    ("arguments", "saying"),
    [
        (("claims",), "VIEW.COLUMN"),
        (("year_stat.claims",), "Did you mean 'year_stats.claims'"),
        (("year_stats.dropped",), ["cannot be explained", "loss_ratio", "capital_flows"]),
        (("year_stats.claims", "--where", "year=99"), "Give year one of 1, 2,"),
        (("year_stats.claims", "--where", "year=1; DROP TABLE runs"), "Give year one of"),
        (("year_stats.claims", "--where", "yaer=1"), "Did you mean 'year'"),
        (("year_stats.claims", "--where", "peril=windstrom"), "has nothing with peril=windstrom"),
        (("year_stats.claims", "--where", "path=2"), "has no path 2"),
        (("year_stats.claims", "--by", "treaty"), "--by cannot name 'treaty'"),
        (("year_stats.capital",), "cannot be added up over several values of year"),
    ],
)
def test_a_bad_question_is_refused(market, cli, arguments, saying):
    cli.refuses("explain", "m", *arguments, saying=saying)


def test_an_altered_log_is_not_explained_away():
    eventsim.run("network-spiral")
    tamper("UPDATE liability_arose SET amount = amount + 0.01")
    with pytest.raises(eventsim.EventsimError, match="whether the log was altered"):
        eventsim.explain("network-spiral", "network_summary.liabilities")
