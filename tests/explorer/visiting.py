"""The explorer's pages without its server, and a small run of every model."""

import html
import re
from pathlib import Path
from urllib.parse import parse_qsl

import eventsim
from eventsim.explorer.addresses import Address
from eventsim.explorer.pages import Site
from eventsim.explorer.replies import Redirect, Setting
from tests.helpers import ROOT, SMALL_MARKET
from tests.models.market.worlds import SMALL_COUPLED

BANK = ROOT / "tests" / "piggy_bank.py"
RUNS = {
    "market": ("market-mixed", 3, SMALL_MARKET),
    "summary": ("market-mixed", 3, SMALL_MARKET | {"record": "summary"}),
    "coupled": ("market-coupled", 1, SMALL_COUPLED | {"years": 4}),
    "treaty": ("treaty-structures", 1000, {}),
    "renewal": ("treaty-renewal", 1000, {}),
    "search": ("treaty-search", 1000, {}),
    "pricing": ("pricing-london", None, {}),
    "components": ("pricing-components", None, {}),
    "network": ("network-small", None, {}),
    "structures": ("network-structures", 10, {}),
    "buyer": ("buyer-deductibles", 20, {"years": 5}),
    "reserve": ("reserve-liability", 500, {}),
    "company": ("company-specialty", 1000, {"capital.pilot_paths": 1000}),
    "industry": ("industry-cycle", 4, {"years": 4}),
}


def make(name, **options):
    scenario, paths, settings = RUNS[name]
    return eventsim.run(scenario, name=name, paths=paths, set=settings, **options)


def address_of(link):
    page, _, query = html.unescape(link).partition("#")[0].removeprefix("./").partition("?")
    return Address(page, tuple(parse_qsl(query, keep_blank_values=True)))


class Visitor:
    def __init__(self, *plugins, options=()):
        self.progress = []
        self.site = Site(Setting(Path.cwd(), Path("runs.duckdb"), plugins, 1, options), self.progress.append)

    def __call__(self, address, status=200):
        self.address = address_of(address) if isinstance(address, str) else address
        while isinstance(reply := self.site.reply_to(self.address), Redirect):
            self.address = reply.target
        assert reply.status == status, (str(self.address), problem_of(reply))
        return reply


def problem_of(page):
    return html.unescape("".join(re.findall(r'(?s)class="problem"[^>]*>(.*?)</p>', page.html)))


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page.html)).split())


def links_of(page, to=""):
    return [html.unescape(each) for each in re.findall(r'href="([^"]*)"', page.html) if each.startswith(to)]


def command_of(page):
    return html.unescape(re.findall(r"(?s)<pre><code>(.*?)</code>", page.html.rpartition("<footer>")[2])[0])
