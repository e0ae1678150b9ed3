"""A report as a paper for a board, and its charts as files."""

import re
from pathlib import Path

import pytest

import eventsim
from tests.reports.test_reports import HOSTILE, assert_drawn, charts, figures, offline_page

pytestmark = pytest.mark.slow
STORM = {"type": "catastrophe_xl", "attachment": 3_000_000, "limit": 5_000_000, "priority": 2, "premium": 50_000}


def test_the_first_page_holds_the_decision_and_the_sql_is_in_the_appendix(cli):
    settings = {"title": HOSTILE, "programmes.expiring.storm": STORM}
    run = eventsim.run("treaty-renewal", name="r", paths=4000, set=settings)
    written = cli("report", "r", "--output", "r.html", "--output", "r.pdf", "--output", "c.svg").out
    page = Path("r.html").read_text().partition("<script>")[0]
    first, analysis, appendix = re.split('<h2 class="part">', page)
    best = eventsim.show("r", "programme_comparison").filter(against="expiring").sort("saving").row(-1, named=True)
    assert f"Buy {best['programme']}: " in first and f"£{round(best['saving'], -3):,.0f} a year" in first
    assert run.digest in appendix and "SELECT" in appendix and "SELECT" not in first + analysis
    assert "(currency)" not in page and "Loss (GBP)" in page and "<img src=x" not in page
    towers = [each for each in charts("r.html") if "xs" in str(each["datasets"]) and "y2" in str(each)]
    assert [each["layer"][0]["mark"]["orient"] for each in towers] == ["vertical"] * 2
    assert_drawn([Path("r.html").resolve()])

    pdf = Path("r.pdf").read_bytes()
    assert re.search(rb"/MediaBox \[0 0 59[45][.\d]* 84[12]", pdf)
    pictures = sorted(Path().glob("c-*.svg"))
    assert len(pictures) == page.count('<div class="panels">') == written.count(".svg")
    assert all(each.read_text().startswith("<svg") for each in pictures)
    with offline_page() as browser:
        browser.goto(Path("r.html").resolve().as_uri())
        browser.wait_for_function("[...document.querySelectorAll('.save button')].every(each => each.onclick)")
        with browser.expect_download() as saved:
            browser.get_by_role("button", name="PNG").first.click()
        assert Path(saved.value.path()).read_bytes().startswith(b"\x89PNG")


def test_a_difference_has_a_waterfall_between_totals_and_means_over_the_paths():
    changes = {"classes.liability.losses.large.frequency.mean": 5, "classes.liability.claims_inflation": 0.07}
    for name, settings in (("a", {}), ("b", changes)):
        eventsim.run("treaty-renewal", name=name, paths=2000, set=settings)
    drawn = figures("a", "b", steps=True)
    steps = next(iter(drawn.values())).rows["step"].to_list()
    assert steps == ["Opening: a", "1. liability: large frequency mean", "2. liability: claims_inflation", "Closing: b"]
    (bridge,) = (each.rows for title, each in drawn.items() if title.startswith("What the change is made of"))
    means = [eventsim.show(name).filter(programme="gross")["mean"].item() for name in "ab"]
    assert bridge.filter(part="gross claims")["change"].item() == pytest.approx(means[1] - means[0])
    eventsim.report("a", "b", steps=True, output="d.html")
    assert "summed over" not in Path("d.html").read_text() and "#009E73" not in str(charts("d.html")[0])


def test_a_frontier_is_scaled_to_its_candidates_and_a_pdf_needs_a_browser(monkeypatch):
    eventsim.run("treaty-search", name="s", paths=2000)
    eventsim.report("s", output="s.html")
    assert "'zero': False" in str(charts("s.html")[0]) and "'programme': 'gross'" not in str(charts("s.html")[0])
    monkeypatch.setenv("PATH", "")
    with pytest.raises(eventsim.EventsimError, match="print that from any browser"):
        eventsim.report("s", output="s.pdf")


@pytest.mark.long
@pytest.mark.parametrize(
    ("scenario", "settings", "saying"),
    [
        ("reserve-liability", {}, "The reserve is €"),
        ("company-specialty", {"capital.pilot_paths": 400}, "company needs €"),
    ],
)
def test_reserves_and_a_company_have_papers_too(scenario, settings, saying):
    eventsim.run(scenario, name="r", paths=1000, set=settings | {"title": "For the board", "currency": "EUR"})
    eventsim.report("r", output="r.html")
    eventsim.report("r", output="r.png")
    first = Path("r.html").read_text().partition('<h2 class="part">')[0]
    assert "<h1>For the board</h1>" in first and saying in first and "data-chart" in first
    assert next(Path().glob("r-1-*.png")).read_bytes().startswith(b"\x89PNG")
