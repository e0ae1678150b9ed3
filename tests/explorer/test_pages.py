import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest

import eventsim
from eventsim.explorer.addresses import to
from eventsim.explorer.pages import sql
from tests.explorer.visiting import BANK, Visitor, command_of, links_of, make, problem_of, text_of
from tests.helpers import SMALL_MARKET, files_here
from tests.piggy_bank import BY_EVENT
from tests.reports.test_reports import HOSTILE, hostile_run

STORM = {"inject": "LossEvent", "LossEvent.peril": "windstorm", "LossEvent.damage_fraction": "0.3", "event.day": 9}


def test_an_empty_log_says_how_to_make_a_first_run():
    visit = Visitor(options=["--log", "my log.duckdb"])
    assert "eventsim run market-mixed --log 'my log.duckdb'" in text_of(visit(""))
    assert "no such log" in problem_of(visit("sql?sql=SELECT+1", 400))
    assert files_here() == {}


def test_a_figure_leads_to_an_event_and_its_page_gives_the_command_that_says_the_same(market, cli):
    visit = Visitor()
    page = visit(to("explain", run="m", figure="year_stats.claims", where={"path": 1}))
    listed = cli(*shlex.split(command_of(page))[1:], "--format", "json").json
    amounts = [row["contribution"] for row in listed if row["section"] == "contributions"]
    assert amounts == list(map(float, page.tables[0]["contribution"].to_pylist()))
    (by_peril,) = (each for each in links_of(page) if each.endswith("by=peril"))
    assert visit(by_peril).tables[0]["peril"].to_pylist() == ["windstorm", "attritional"]
    event = visit(links_of(page, "event")[0])
    assert "It is a chance event" in text_of(event) and command_of(event).endswith("--path 1 --effects")
    assert "InsuredLoss" in event.tables[2]["type"].to_pylist()


def test_a_claim_takes_what_was_paid_from_its_insurers_capital(market):
    claim = eventsim.show("m", "claim_settled", path=0).row(5, named=True)
    visit = Visitor()
    (state,) = links_of(visit(to("event", run="m", path=0, seq=claim["seq"])), "state")
    rows = {row["field"]: row for row in visit(state).tables[0].to_pylist()}
    assert visit.address["agent"] == f"insurer:{claim['insurer_id']}"
    assert rows["capital"]["after"] == str(claim["capital_left"])
    assert rows["capital"]["before"] == str(claim["capital_left"] + claim["paid"])


def test_a_view_is_filtered_sorted_and_paged_without_losing_a_row(market, cli):
    visit, seen = Visitor(), []
    wanted = eventsim.sql("FROM policy_bound WHERE day // 360 + 1 = 3")
    address = to("view", run="m", view="policy_bound", where={"leads": "true"}, column="premium")
    while address:
        page = visit(address)
        seen += page.tables[0]["premium"].to_pylist()
        address = "".join(re.findall(r'rel="next" href="([^"]*)"', page.html))
    assert seen == eventsim.sql("FROM policy_bound ORDER BY premium DESC")["premium"].to_list() and len(seen) > 200
    page = visit(to("view", run="m", view="policy_bound", where={"year": 3}))
    assert len(page.tables[0]) == len(wanted) == len(cli(*shlex.split(command_of(page))[1:], "--format", "json").json)


@pytest.mark.parametrize(
    ("address", "saying"),
    [
        ("run", "needs 'run'"),
        ("run?run=n", "has no run 'n'"),
        ("event?run=m&seq=-1", "whole number"),
        ("event?run=m&seq=99999999", "has no seq"),
        ("state?run=m&seq=1&agent=nobody", "no agent 'nobody'"),
        ("path?run=m&path=7", "has no path 7"),
        ("path?run=m&first_day=99999", "before it begins"),
        ("view?run=m&view=year_stats&where=yaer%3D1", "Did you mean 'year'"),
        ("view?run=m&view=year_stats&where=year", "key=value"),
        ("explain?run=m&figure=year_stats.claims&by=nothing", "cannot name 'nothing'"),
        ("explain?run=m&figure=year_stats.claims&value=much", "must be a number"),
        ("file?run=m&format=exe", "Choose from: html, xlsx"),
        ("sql?query=nothing", "no query 'nothing'"),
        ("what-if?run=m&year=99", "from 1 to"),
    ],
)
def test_a_bad_address_gets_one_message(market, address, saying):
    assert saying in problem_of(Visitor()(address, 400))


@pytest.mark.parametrize(
    ("text", "saying"),
    [
        ("FROM 'secret.csv'", "no other file"),
        ("FROM read_text('secret.csv')", "no other file"),
        ("FROM glob('*')", "no other file"),
        ("COPY runs TO 'out.csv'", "only reads"),
        ("EXPLAIN ANALYZE COPY runs TO 'runs.duckdb'", "Only a SELECT"),
        ("DELETE FROM runs", "only reads"),
        ("SET enable_external_access = true", "only reads"),
        ("SELECT 'infinity'::DATE", "out of range"),
        ("SELECT 1; SELECT 2", "one SQL statement"),
        ("SELECT sum(a.range * b.range) FROM range(9999999) a, range(9999999) b", "stopped after 0.3 s"),
        ("SELECT if(range < 5000, 1, error('late')) FROM range(9000)", "late"),
        ("SELECT repeat('x', 60000) FROM range(2000)", "larger than 100 MB|stopped after"),
    ],
)
def test_sql_reads_only_the_log_and_only_for_so_long(market, monkeypatch, text, saying):
    monkeypatch.setattr(sql, "_LIMITS", sql._LIMITS._replace(seconds=0.3 if "stopped" in saying else 10))
    Path("secret.csv").write_text("word\nswordfish\n")
    before = files_here()
    page = Visitor()(to("sql", sql=text), 400)
    assert re.search(saying, problem_of(page)) and "swordfish" not in page.html and text in text_of(page)
    assert files_here() == before


def test_sql_says_when_rows_are_left_out_and_runs_a_named_query(market):
    visit = Visitor()
    page = visit(to("sql", sql="FROM range(1000000000000); -- all"))
    assert len(page.tables[0]) == 10_000 and "more than 10,000 rows" in text_of(page)
    ordered = visit(to("sql", sql="FROM range(1000000) ORDER BY range % 1000 DESC, range")).tables[0]["range"]
    assert ordered.to_pylist()[:1001] == [*range(999, 1_000_000, 1000), 998]
    page = visit(to("sql", query="insolvencies", **{"param.run": "m"}))
    assert page.tables[0].to_pylist() == eventsim.sql(query="insolvencies", params={"run": "m"}).to_dicts()
    assert "InsurerInsolvent" in text_of(visit(links_of(page, "event")[0]))
    assert "combined_ratio DOUBLE" in text_of(visit("views"))


@pytest.mark.parametrize(
    ("typed", "saying"),
    [
        ({}, "would change nothing"),
        ({"key": "seed", "value": "3"}, "cannot change midway"),
        ({"key": "entry.avt_threshold", "value": ""}, "has no value"),
        ({"key": ["entry.avt_threshold"] * 2, "value": [1, 2]}, "two values"),
        ({"key": "entry.avt_threshold", "value": 1.3, "name": "m"}, "already has a run 'm'"),
        (STORM | {"LossEvent.damage_fraction": "much"}, "damage_fraction"),
    ],
)
def test_a_refused_fork_keeps_the_form_and_the_log(market, typed, saying):
    before = files_here()
    page = Visitor()(to("fork", run="m", year=4, **typed), 400)
    assert saying in problem_of(page) and 'name="year" type="number" value="4"' in page.html
    assert files_here() == before


@pytest.mark.slow
def test_a_fork_lands_on_the_difference_whose_command_makes_the_same_run(market):
    visit = Visitor()
    page = visit(to("fork", run="m", year=4, name="f", key="placement.routing", value="round_robin", **STORM))
    assert visit.address == to("compare", a="m", b="f") and "The runs part in year 4" in text_of(page)
    assert [each["key"].to_pylist() for each in page.tables if "key" in each.column_names] == [
        ["placement.routing", "injected"]
    ]
    shown = text_of(visit(visit.address.having(steps=1)))
    assert "What each input did to capital" in shown and "--steps" in shown
    command = command_of(
        visit(to("what-if", run="m", year=4, name="g", key="placement.routing", value="round_robin", **STORM))
    )
    subprocess.run(["bash", "-ec", f"PATH={Path(sys.executable).parent}:$PATH\n{command}"], check=True)
    digests = dict(eventsim.runs()["name", "digest"].rows())
    assert digests["f"] == digests["g"] != digests["m"]


@pytest.mark.slow
def test_forks_and_sweeps_are_listed_under_their_parents(market):
    eventsim.fork("m", at_year=4, name="f", set={"entry.avt_threshold": 1.3})
    eventsim.sweep("f", name="s", at_year=5, vary={"entry.avt_threshold": [1, 1.2]})
    eventsim.run("pricing-london", name="p")
    visit = Visitor()
    page = visit("")
    depths = {
        found[1]: page.html.count("<ul", 0, found.start()) - page.html.count("</ul", 0, found.start())
        for found in re.finditer(r'<h2><a href="run\?run=([\w-]+)', page.html)
    }
    assert list(depths.items()) == [("p", 1), ("m", 1), ("f", 2), ("s", 3), ("s-1", 4), ("s-2", 4)]
    answers = [text_of(visit(each)) for each in links_of(page, "answer")]
    assert "The risks earn" in answers[0] and "combined ratio averages" in answers[1] and "2 points" in answers[3]
    chart = json.dumps(re.findall('data-chart="([^"]*)"', visit("run?run=s").html)[0])
    assert "run?run=s-1" in chart and "run?run=s-2" in chart


@pytest.mark.slow
def test_a_path_of_a_summary_is_regenerated_once_and_is_that_of_the_full_run(market):
    eventsim.run("market-mixed", name="s", paths=2, set=SMALL_MARKET | {"record": "summary"})
    visit = Visitor()
    for page in ("path?path=1", "event?path=1&seq=900", "state?path=1&seq=900"):
        assert visit(f"{page}&run=s").tables == visit(f"{page}&run=m").tables
    assert [each.doing for each in visit.progress] == ["Regenerating path 1 of s"]


@pytest.mark.slow
def test_a_plugins_run_has_its_own_views_and_opens_without_its_plugin_too():
    eventsim.run({"model": "bank", "paths": 3}, name="b", plugins=[BANK])
    visit = Visitor(BANK, options=["--plugin", "bank.py"])
    page = visit("run?run=b")
    assert page.tables[-1]["balance"].to_pylist() == eventsim.show("b", plugins=[BANK])["balance"].to_list()
    assert command_of(page).endswith("--plugin bank.py")
    assert set(visit("path?run=b&path=worst").tables[0]["track"].to_pylist()) == {"chance", "bank"}
    visit = Visitor()
    assert "was not given" in text_of(visit("run?run=b")) and "BonusPaid" in text_of(visit("path?run=b"))


@pytest.mark.slow
def test_no_page_but_the_fork_changes_the_log_and_names_stay_text():
    hostile_run()
    make("network")
    before, visit, seen = files_here(), Visitor(), {}
    waiting = ["./", "sql"]
    while waiting:
        link = waiting.pop()
        page = visit(link)
        assert "<img src=x" not in page.html and "\ufdd0" not in page.html, link
        for each in links_of(page):
            kind = each.partition("?")[0]
            is_new = kind in ("run", "answer", "explain", "event", "state", "path", "view", "what-if", "views")
            if (
                is_new
                and "download" not in each
                and "run=network" not in each
                and len(seen.setdefault(kind, set())) < 4
            ):
                waiting += [each] * (each not in seen[kind])
                seen[kind].add(each)
    assert len(seen) == 9 and files_here() == before
    assert HOSTILE in text_of(visit(to("compare", a=HOSTILE, b="network")))


@pytest.mark.slow
def test_summaries_part_where_the_full_runs_do_and_a_summary_does_not_part_from_its_full_run(market):
    eventsim.run("market-mixed", name="s", paths=2, set=SMALL_MARKET | {"record": "summary"})
    storm = {"type": "LossEvent", "year": 4, "day": 9, "peril": "windstorm", "damage_fraction": 0.3}
    for name in "ms":
        eventsim.fork(name, at_year=4, name=f"{name}f", inject=[storm])
    visit = Visitor()
    seq = eventsim.diff("m", "mf").first_difference["seq"][0]
    assert f"is event {seq}." in text_of(visit(links_of(visit("compare?a=s&b=sf"), "parting")[0]))
    page = visit("compare?a=m&b=s")
    assert "runs part" not in text_of(page) and "every event is the same" in text_of(
        visit(links_of(page, "parting")[0])
    )


@pytest.mark.slow
def test_a_link_from_a_run_that_has_been_replaced_says_so():
    eventsim.run("network-small", name="n")
    visit = Visitor()
    link = next(each for each in links_of(visit("run?run=n"), "view") if "shown=" in each)
    assert "The figure that you chose" in text_of(visit(link))
    eventsim.run("network-small", name="other", seed=3)
    compared = visit("compare?a=other&b=n").seal
    eventsim.run("network-small", name="n", seed=9, replace=True)
    assert visit("compare?a=other&b=n").seal != compared
    assert "was replaced" in (words := text_of(visit(link))) and "The figure that you chose" not in words


@pytest.mark.slow
def test_a_plugins_amount_opens_its_own_row_whatever_its_keys_are():
    keys = "amount > 5 AS is_large, 0.5::DOUBLE * (day % 2) AS tilt, ' ' || colour AS shade"
    view = f"SELECT run, path, {keys}, sum(amount) AS coins FROM coin_fell GROUP BY ALL\n-- explains: coins\nSELECT path, seq, {keys}, amount AS coins FROM coin_fell"
    plugin = BY_EVENT.extend("sorting_bank", projections={"sorted_coins": view})
    eventsim.run({"model": "sorting_bank"}, name="b", plugins=[plugin])
    visit = Visitor(plugin)
    page = visit("view?run=b&view=sorted_coins")
    explained = [sum(visit(link).tables[0]["contribution"].to_pylist()) for link in links_of(page, "explain")]
    assert explained == page.tables[0]["coins"].to_pylist() and len(explained) > 4
