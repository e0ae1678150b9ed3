"""The real server, in a real browser."""

import contextlib
import re
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

import eventsim
from tests.explorer.visiting import BANK, make
from tests.reports.test_reports import HOSTILE, hostile_run

pytestmark = pytest.mark.slow

MODELS = ("market", "summary", "treaty", "pricing", "network", "buyer", "reserve", "company", "industry")
_PATIENCE = 60_000
DRAWN = "[...document.querySelectorAll('.chart')].every(each => each.querySelector('svg .role-mark > *'))"


@contextlib.contextmanager
def exploring(run=None, plugins=(), **context):
    """It fails if the page meets an error, opens a dialog or asks for anything from elsewhere."""
    expect.set_options(timeout=_PATIENCE)
    with eventsim.explore(run, browser=False, plugins=plugins) as explorer, sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("chromium-browser"))
        page, trouble = browser.new_context(**context).new_page(), []
        page.set_default_timeout(_PATIENCE)
        page.home = explorer.address.rpartition("/")[0] + "/"
        page.on(
            "console",
            lambda said: said.type == "error" and "status of 400" not in said.text and trouble.append(said.text),
        )
        page.on("request", lambda request: request.url.startswith((page.home, "data:")) or trouble.append(request.url))
        for event in ("pageerror", "dialog"):
            page.on(event, lambda what: trouble.append(what))
        page.goto(explorer.address)
        yield page
        browser.close()
    assert trouble == []


def arrives(page, title):
    expect(page.locator("h1")).to_have_text(re.compile(title))
    page.wait_for_load_state()
    page.wait_for_function(f"() => {DRAWN}")
    expect(page.locator(".problem")).to_have_count(0)


def fits_a_narrow_window(page):
    size = page.viewport_size
    page.set_viewport_size({"width": 375, "height": 800})
    page.wait_for_function("() => document.documentElement.scrollWidth <= 375")
    page.set_viewport_size(size)


def down_to_an_event(page):
    """From an explanation. A row without an event leads to another explanation."""
    for _ in range(4):
        arrives(page, "^Explain")
        fits_a_narrow_window(page)
        here = page.url
        if (events := page.locator(".contributions a[href^=event]")).count():
            break
        page.locator(".contributions a").first.click()
        expect(page).not_to_have_url(here)
    kind = events.first.inner_text().split()[0]
    events.first.click()
    arrives(page, f"^{kind}$")
    expect(page.locator("#state")).to_contain_text("This event")
    fits_a_narrow_window(page)


@pytest.mark.parametrize("name", MODELS)
def test_a_figure_is_followed_down_to_an_event_and_on_to_its_path(name):
    make(name)
    with exploring(name) as page:
        arrives(page, ".")
        expect(page.locator(".answer")).to_be_visible()
        arrives(page, "^(?!Working)")
        fits_a_narrow_window(page)
        if name == "buyer":  # growth is no sum, so its histories come first
            page.locator(".answer a").first.click()
            arrives(page, "^buyer_histories")
            fits_a_narrow_window(page)
        figure = "reserve_total" if name == "reserve" else ""  # the reserve itself is no sum of events
        page.locator(f"td a[href^=explain][href*='figure={figure}']:visible").first.click()
        down_to_an_event(page)
        page.get_by_role("link", name="on the timeline").click()
        arrives(page, "^Path")
        fits_a_narrow_window(page)
        page.locator(".timeline td a").last.click()
        expect(page.locator(".timeline .chosen")).to_have_count(1)
        assert page.locator(".chain a[href^=event]").count()


def test_a_point_of_a_chart_is_explained_regrouped_and_restored(market):
    capital = eventsim.show("m", "capital", path=0, where={"insurer": 1, "year": 8})["closing"].item()
    with exploring("m", color_scheme="dark") as page:
        arrives(page, "^Run: m")
        assert page.evaluate("getComputedStyle(document.body).backgroundColor") == "rgb(20, 24, 28)"
        section = page.locator("section", has_text="Capital by insurer")
        section.scroll_into_view_if_needed()
        place = section.locator("svg").evaluate(
            """svg => [...svg.querySelectorAll('path')].find(each => /year%3D8&where=insurer%3D1$/.test(each.__data__?.href))
                .getBoundingClientRect().toJSON()"""
        )
        page.mouse.click(place["x"] + place["width"] / 2, place["y"] + place["height"] / 2)
        arrives(page, "^Explain capital.closing")
        expect(page.locator(".answer")).to_contain_text(f"{capital:,}")
        page.get_by_role("link", name="item", exact=True).click()
        expect(page.locator(".contributions")).to_contain_text("claims")
        grouped = page.locator("main").inner_text()
        page.reload()
        assert page.locator("main").inner_text() == grouped
        with page.expect_download() as download:
            page.get_by_role("link", name="Download as CSV").click()
        assert Path(download.value.path()).read_text(encoding="utf-8-sig").startswith("figure,contribution,share")
        page.go_back()
        page.go_back()
        arrives(page, "^Run: m")


def test_a_fork_is_made_compared_and_listed(market):
    with exploring("m") as page:
        page.get_by_role("link", name="What if").click()
        arrives(page, "^What if")
        fits_a_narrow_window(page)
        page.get_by_label("From year").fill("4")
        page.get_by_label("Name").fill("storm")
        page.get_by_label("LossEvent").check()
        page.locator("[name='LossEvent.peril']").fill("windstorm")
        page.get_by_role("button", name="Run the fork").click()
        expect(page.locator(".problem")).to_contain_text("damage_fraction")
        page.locator("[name='LossEvent.damage_fraction']").fill("0.3")
        page.get_by_role("button", name="Run the fork").click()
        arrives(page, "^storm against m")
        expect(page.locator(".answer")).to_contain_text("The runs part in year 4")
        fits_a_narrow_window(page)
        page.get_by_role("button", name="Work out the steps").click()
        expect(page.locator("#step-1")).to_contain_text("What each input did")
        page.get_by_role("link", name="in storm", exact=True).click()
        arrives(page, "^LossEvent")
        page.get_by_role("link", name="Runs").click()
        expect(page.locator(".runs .runs")).to_contain_text("The combined ratio averages")
        eventsim.run("pricing-london", name="meanwhile")
        expect(page.locator(".runs > li").first).to_contain_text("The risks earn")
    assert eventsim.runs()["name"].to_list() == ["m", "storm", "meanwhile"]


def test_long_work_shows_its_progress_and_can_be_cancelled():
    eventsim.run("market-mixed", name="s", paths=30, set={"record": "summary"})
    with exploring() as page:
        page.goto(f"{page.home}explain?run=s&figure=year_stats.claims")
        expect(page.get_by_role("status")).to_contain_text(re.compile(r"Regenerating path \d+ of s[\s\S]* of 30 paths"))
        page.get_by_role("button", name="Cancel").click()
        arrives(page, "^Cancelled")


def test_the_keyboard_alone_reaches_an_event_and_runs_a_query(market):
    with exploring() as page:

        def tab_to(selector):
            for _ in range(40):
                page.keyboard.press("Tab")
                if page.evaluate("selector => document.activeElement.matches(selector)", selector):
                    return
            raise AssertionError(selector)

        arrives(page, "^Runs")
        tab_to(".runs a")
        page.keyboard.press("Enter")
        arrives(page, "^Run: m")
        tab_to("td a")
        for key in ("ArrowDown", "ArrowDown", "ArrowRight", "Enter"):
            page.keyboard.press(key)
        arrives(page, "^Explain year_stats.claims")
        expect(page.locator(".answer")).to_contain_text("year=3")
        tab_to(".contributions a")
        page.keyboard.press("Enter")
        expect(page.locator("#effects")).to_be_visible()
        tab_to("[href=sql]")
        page.keyboard.press("Enter")
        arrives(page, "^SQL")
        tab_to("textarea")
        page.keyboard.type("SELECT 6 * 7 AS answer")
        page.keyboard.press("Control+Enter")
        expect(page.locator("#result td")).to_have_text("42")
        fits_a_narrow_window(page)


def test_a_plugins_figure_is_followed_down_to_an_event():
    eventsim.run({"model": "batch_bank", "paths": 2}, name="bank", plugins=[BANK])
    with exploring("bank", [BANK]) as page:
        arrives(page, "^Run: bank")
        page.get_by_role("link", name="Worst path").click()
        page.locator(".chain summary").first.click()
        page.locator(".chain a", has_text=re.compile("BonusPaid|BankCounted")).first.click()
        expect(page.locator("#state")).to_contain_text("the state of bank")


def test_names_stay_text_and_another_sites_page_is_refused():
    hostile_run()
    with exploring(HOSTILE) as page:
        arrives(page, re.escape(HOSTILE).replace(r"\ ", " "))
        page.locator("section td a[href*=network_firms]:visible").first.click()
        down_to_an_event(page)
        assert page.locator("img").count() == 0
        other = page.context.new_page()
        form = f'<form method="post" action="{page.home}fork"><input name="run" value="x"><button>Go</button></form>'
        other.set_content(form)
        other.get_by_role("button").click()
        expect(other.locator("body")).to_contain_text("came from another site")
