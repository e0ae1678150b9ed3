import contextlib
import html
import itertools
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

import polars as pl
import pytest
from python_calamine import CalamineWorkbook

import eventsim
from eventsim.log.sweeps import SweepPoint
from eventsim.reports.of_sweep import _sweep_in_words
from tests.helpers import SMALL_MARKET, tamper

HOSTILE = "=1+1 </script><img src=x onerror=alert(1)> \"'{0}"


def charts(page):
    return [json.loads(html.unescape(text)) for text in re.findall(r"data-chart='([^']*)'", Path(page).read_text())]


@pytest.mark.slow
def test_a_report_opens_with_the_answer_and_ends_with_its_sources(market, cli):
    cli("report", "m", "--output", "m.html", "--output", "m.xlsx")
    assert "Summary" in CalamineWorkbook.from_path("m.xlsx").sheet_names
    page = Path("m.html").read_text().partition("<script>")[0]
    mean = eventsim.show("m").filter(warmup=False)["combined_ratio"].mean()
    assert page.index(f"averages {mean:.1%}") < page.index("<section>")
    titles = re.findall("<section><h2>(.*?)</h2>", page)
    wanted = (
        "By year",
        "What drove the worst year",
        "Who leads",
        "How concentrated",
        "Mechanics and limits that had an effect",
        "Actual claims",
    )
    assert all(any(title.startswith(words) for title in titles) for words in wanted)
    assert len(titles) == page.count("<summary>SQL") == page.count('<div class="figures">')
    assert page.count("<summary>Table") == page.count('<div class="panels">')
    ending = page.rpartition("</section>")[2]
    assert eventsim.runs()["digest"].item() in ending and "It passes the audit" in ending and "seed = 42" in ending


def figures(*runs, **options):
    return {figure.title: figure for figure in eventsim.report(*runs, **options)._made.figures}


@pytest.mark.slow
def test_the_worst_year_is_drawn_as_explain_gives_it_and_one_path_is_promised_no_band():
    run = eventsim.run("market-mixed", set=SMALL_MARKET | {"record": "summary"})
    worst = eventsim.show(run).filter(warmup=False).sort("combined_ratio").row(-1, named=True)
    drawn = figures(run)
    (causes,) = (each.rows for title, each in drawn.items() if f"the claims of year {worst['year']}," in title)
    storm = eventsim.explain(run, "year_stats.claims", where={"year": worst["year"]}).contributions.row(0, named=True)
    assert causes["claims"].sum() == worst["claims"] and causes["claims"][0] == storm["contribution"]
    assert "low" not in drawn["The market's capital"].roles
    assert not [title for title in drawn if "path" in title or "[" in title]


@pytest.mark.slow
def test_a_chart_that_says_nothing_is_left_out():
    titles = " ".join(figures(eventsim.run("network-small")))
    assert "leave unpaid" in titles and "Who defaults" not in titles


@pytest.mark.slow
def test_a_level_line_and_a_lone_point_are_left_out_and_sentences_name_things_as_tables_do():
    fire = {
        "frequency": {"distribution": "poisson", "mean": 20},
        "severity": {"distribution": "empirical", "values": [9]},
    }
    cover = {"stop_loss": {"top": {"type": "aggregate_xl", "attachment": 200, "limit": 90}}}
    run = eventsim.run({"model": "treaty", "paths": 2000, "classes": {"fire": fire}, "programmes": cover})
    made = eventsim.report(run)._made
    titles = " ".join(figure.title for figure in made.figures)
    assert "loss by return period" in titles and "worst event" not in titles and "relief against" not in titles
    assert "stop loss" in made.answer and "stop_loss" not in made.answer


@pytest.mark.slow
def test_labels_are_words_and_a_change_is_drawn_as_a_waterfall():
    for name, margin, ratio in (("a", 0.1, 0.7), ("b", 0.12, 0.6)):
        changed = {"company.operating_margin": margin, "insurance.target_loss_ratio": ratio, "years": 5}
        eventsim.run("buyer-deductibles", name=name, paths=20, set=changed)
    eventsim.report("a", output="a.html")
    page = re.sub("<pre>.*?</pre>", "", Path("a.html").read_text().partition("<script>")[0], flags=re.DOTALL)
    assert "deductible 500,000" in page and "deductible_500000" not in re.sub("data-chart='.*?'", "", page)
    assert {row["option"] for row in next(iter(charts("a.html")[0]["datasets"].values()))} >= {"deductible 500,000"}
    asked = {"figure": "buyer_growth.growth", "where": {"option": "deductible_0"}}
    bars = next(iter(figures("a", "b", **asked).values())).rows
    growth = [eventsim.show(name)["growth"][0] for name in "ab"]
    assert bars["kind"].to_list() == ["total", "raises it", "lowers it", "total"]
    assert bars["start"][1:3].to_list() == pytest.approx(bars["end"][:2].to_list())
    assert bars["end"][[0, 2, 3]].to_list() == pytest.approx([growth[0], growth[1], growth[1]])


@pytest.mark.parametrize("scenario", ["market-baseline", "network-spiral", "pricing-london"])
@pytest.mark.slow
def test_the_sql_shown_gives_the_table_that_was_drawn_in_a_log_of_several_runs(market, scenario):
    for name, paths in (("it's", 1), ("other", 1 if "pricing" in scenario else 2)):
        eventsim.run(scenario, name=name, paths=paths, set={"years": 1} if "market" in scenario else {})
    eventsim.report("it's", output="m.xlsx")
    book = CalamineWorkbook.from_path("m.xlsx")
    queries = [text for item, text in book.get_sheet_by_name("Summary").to_python() if item.startswith("Sheet")]
    assert ("Tables read" in book.sheet_names) == ("network" in scenario)
    drawn = [name for name in book.sheet_names if name not in ("Summary", "Tables read", "Sources")]
    for sheet, text in zip(drawn, queries, strict=True):
        _, *rows = book.get_sheet_by_name(sheet).to_python()
        again = eventsim.sql(text.partition("\n")[2]).with_columns(pl.selectors.numeric().cast(float)).fill_null("")
        assert list(itertools.chain(*rows)) == pytest.approx(
            ["" if each is None else each for each in itertools.chain(*again.rows())]
        )


@pytest.mark.slow
def test_a_report_of_an_altered_log_says_so(market):
    tamper("UPDATE claim_settled SET paid = paid + 1")
    eventsim.report("m", output="m.html")
    assert "It FAILS the audit: digests" in Path("m.html").read_text()


@pytest.mark.slow
def test_a_large_run_says_how_much_of_it_was_audited(market, monkeypatch):
    monkeypatch.setattr("eventsim.verbs.report._EVENTS_AUDITED", 1)
    eventsim.report("m", output="m.html")
    assert "Its first 1 of 2 paths pass the audit" in Path("m.html").read_text()


@pytest.mark.slow
def test_a_difference_marks_the_year_in_which_the_runs_part(market):
    eventsim.fork("m", at_year=4, name="f", set={"insurers.established.profit_loading": 0.2})
    eventsim.report("m", "f", output="d.html")
    assert "The runs part in year 4, and differ in insurers.established.profit_loading" in Path("d.html").read_text()
    assert '"parting_year": 4' in json.dumps(charts("d.html")[0])


def hostile_run():
    firms = [{"firm": HOSTILE, "equity": 20, "shock": 5}, {"firm": "B", "equity": 20}]
    contracts = [{"cedent": HOSTILE, "reinsurer": "B", "share": 0.5}]
    eventsim.run({"model": "network", "firms": {"inline": firms}, "contracts": {"inline": contracts}}, name=HOSTILE)


@pytest.mark.slow
def test_names_stay_text_in_the_page_and_the_workbook():
    hostile_run()
    for output in ("r.html", "r.xlsx"):
        eventsim.report(HOSTILE, output=output)
    assert "<img src=x" not in Path("r.html").read_text()
    assert CalamineWorkbook.from_path("r.xlsx").get_sheet_by_index(1).to_python()[1:] == [[HOSTILE, 2.5], ["B", 2.5]]


@pytest.mark.parametrize(
    ("arguments", "saying"),
    [
        (("m", "--output", "m.doc"), ".html, .xlsx"),
        (("n", "--output", "m.html"), "no run 'n'"),
        (("m", "--output", "no/m.xlsx"), "cannot be written"),
    ],
)
@pytest.mark.slow
def test_a_bad_request_is_refused(market, cli, arguments, saying):
    cli.refuses("report", *arguments, saying=saying)


@contextlib.contextmanager
def offline_page():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("chromium-browser"))
        yield browser.new_context(offline=True).new_page()
        browser.close()


def assert_drawn(pages):
    with offline_page() as page:
        trouble = []
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url))
        for event in ("pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(what))
        for path in pages:
            for width in (1200, 375):
                page.set_viewport_size({"width": width, "height": 900})
                page.goto(path.as_uri())
                drawn = (
                    "[...document.querySelectorAll('.chart')].every(each => each.querySelector('svg .role-mark > *'))"
                )
                page.wait_for_function(drawn)
                assert page.locator(".chart").count() > 0 and trouble == [], path.name
                assert page.evaluate("document.documentElement.scrollWidth") <= width, path.name


@pytest.mark.slow
def test_a_report_with_hostile_names_draws_in_a_browser():
    hostile_run()
    eventsim.report(HOSTILE, output="names.html")
    assert_drawn([Path("names.html").resolve()])


@pytest.mark.slow
def test_a_figure_is_formatted_by_what_it_is_and_left_unsaid_if_unknown(cli):
    arguments = ("--name", "s", "--paths", 20, "--vary", "programmes.quota_share.treaty.share=0.1,0.5")
    assert "%" not in cli("sweep", "treaty-structures", *arguments).out
    assert "not as this eventsim defines it" not in cli("report", "s-1", "--output", "r.html").err
    page = Path("r.html").read_text()
    assert re.search(r'"answer">The gross loss averages [\d.]+m a year. The cheapest programme is', page)
    assert "on 20 paths." in page and "Caution: Years simulated: 20, too few" in page
    eventsim.remove("s-2")
    eventsim.report("s", output="s.html")
    assert "INCOMPLETE: 1 of 2 points are missing" in Path("s.html").read_text()


def answer(*runs):
    eventsim.report(*runs, output="r.xlsx")
    return dict(CalamineWorkbook.from_path("r.xlsx").get_sheet_by_name("Summary").to_python())["Answer"]


DOOMED = {
    "paths": 5,
    "years": 9,
    "company.operating_margin": -0.9,
    "company.accounting": "strict",
    "company.asset_turnover": 2,
}


@pytest.mark.parametrize(
    ("scenario", "settings", "saying"),
    [
        (
            "market-baseline",
            {"years": 1, "warmup_years": 0, "insureds.property.max_rate_on_line": 0.001},
            "No business is written. Totals for the run",
        ),
        ("pricing-london", {"risks": False}, "no risks are priced"),
        ("buyer-deductibles", DOOMED, "every history ends in ruin"),
        (
            "buyer-deductibles",
            DOOMED | {"search.max_ruin_probability": 0.1},
            "No option keeps the probability of ruin within 10.0%",
        ),
    ],
)
@pytest.mark.slow
def test_the_worst_outcomes_get_an_answer_too(scenario, settings, saying):
    assert saying in answer(eventsim.run(scenario, set=settings).name)


@pytest.mark.slow
def test_a_difference_says_what_it_compares(cli):
    eventsim.run("treaty-structures", name="a", paths=2000)
    eventsim.run("treaty-structures", name="dear", paths=2000, set={"programmes.per_risk_xl.layer.premium": 900_000})
    assert re.search("same events, and differ in .*premium. Their per_risk_xl .*cost", answer("a", "dear"))
    assert "expected_cost" in cli("diff", "a", "dear").out
    eventsim.run("treaty-structures", name="few", paths=500)
    assert answer("a", "few").endswith("means are over the 500 that both have.")


@pytest.mark.slow
def test_a_programme_has_one_colour_throughout():
    eventsim.run("treaty-structures", name="t", paths=2000)
    eventsim.report("t", output="t.html")
    scales = re.findall(
        r'"color": {"field": "programme", (?:"legend": null, )?"scale": ({.*?})', json.dumps(charts("t.html"))
    )
    pairs = {pair for scale in map(json.loads, scales) for pair in zip(scale["domain"], scale["range"], strict=True)}
    assert len(scales) == 5 and len(pairs) == len(dict(pairs)) == len({colour for _, colour in pairs}) == 4


@pytest.mark.slow
def test_two_threads_each_get_the_whole_chart_library():
    script = (
        "from concurrent.futures import ThreadPoolExecutor; from eventsim.reports.chart_library import javascript\n"
        "with ThreadPoolExecutor() as pool: print(*(len(each.result()) for each in [pool.submit(javascript) for _ in 'abc']))"
    )
    sizes = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert len(sizes) == 1 and int(sizes.pop()) > 500_000


def test_noise_around_nought_is_not_the_figure_that_a_sweep_moves_most():
    points = [SweepPoint("s", number, 2, {"key": str(number)}) for number in (1, 2)]
    moving = [pl.Series("mean_loading", [-0.001, 0.002]), pl.Series("capital", [100.0, 150.0])]
    assert "moves most is capital, from 100 at key=1 to 150 at key=2" in _sweep_in_words(points, moving)
