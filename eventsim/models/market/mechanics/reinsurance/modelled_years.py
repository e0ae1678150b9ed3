"""The years that the market's catastrophe model imagines, and the claims that a book would have in them.

They are the same for every book and every path, so a reinsurer can add up its treaties year by year.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import attrs
import numpy as np

from eventsim.insurance.grouping import Groups
from eventsim.insurance.money import whole_cents
from eventsim.insurance.perils import Peril
from eventsim.insurance.recoveries import ALONE, Claims
from eventsim.insurance.strikes import Strikes
from eventsim.insurance.treaties import CatastropheXL, PerRiskXL, Treaty
from eventsim.kernel.batches import Floats, Ints
from eventsim.kernel.days import DAYS_PER_YEAR
from eventsim.kernel.draws import GOLDEN_RATIO, Draws, occurrences
from eventsim.kernel.immutable import Pile
from eventsim.models.market.chance import registered_assets
from eventsim.models.market.events import PolicyBound
from eventsim.models.market.events.base import WHOLE
from eventsim.models.market.mechanics.lead_follow.events import SlipOpened
from eventsim.models.market.scenario import PlainScenario

Business = Pile[SlipOpened | PolicyBound]
_GRAINS = ("risk", "event", "year")
"""Claims too small for any layer are added up: by event if they have one, and else by year."""


def seeing_sums(treaty: Treaty, lines: Sequence[str]) -> Treaty:
    """The treaty, kept from taking a sum of small claims for one large one."""
    grains = _GRAINS[: 1 if isinstance(treaty, PerRiskXL) else 2 if isinstance(treaty, CatastropheXL) else 3]
    return attrs.evolve(treaty, classes=tuple(f"{g} {line}" for g in grains for line in filter(treaty.covers, lines)))


def _stratified(owner: Ints, draws: Draws, jitter: Any) -> Floats:
    """Uniforms that are spread evenly over each owner's rows, in a random order. The owners are sorted."""
    counts = np.bincount(owner)
    ranks = np.empty(len(owner))
    ranks[np.lexsort((draws.uniform(), owner))] = occurrences(counts)[1]
    return np.asarray((ranks + jitter) / counts[owner])


def _strikes(peril: Peril, targets: int, years: int, draws: Draws) -> tuple[Strikes, Floats]:
    """The occurrences, and marks by which they can be thinned evenly over their sizes."""
    target, year = np.divmod(np.arange(targets * years), years)
    yearly = draws.at(target, year)
    # A catastrophe has no other targets to even out the luck of its largest stratum.
    middle = peril.kind == "catastrophe"
    chances = _stratified(target, yearly.at(0), 0.5 if middle else yearly.at(0, 0).uniform())
    owner, number = occurrences(peril.counts.quantile(chances))
    each = yearly[owner].at(number + 1)
    target, days = target[owner], year[owner] * DAYS_PER_YEAR + peril.days(each.at(2))
    place = _stratified(target, each.at(0), 0.5 if middle else each.at(1).uniform())
    marks = (np.floor(place * np.bincount(target)[target]) * GOLDEN_RATIO + draws.at(target).uniform()) % 1
    return Strikes(target, days, np.rint(np.minimum(peril.sizes.quantile(place), peril.cap) * 1e9) / 1e9, each), marks


class LayerClaims(NamedTuple):
    """Claims on whole policies: the row of the damage, the policy's place among them, and the amount."""

    row: Ints
    policy: Ints
    amount: Floats


@attrs.frozen(eq=False)
class Written:
    """A year's policies, and their claims in the modelled years: `before` the day of renewal, and `after` it."""

    business: Business
    growth: tuple[float, ...]
    books: Mapping[int, Sequence[PolicyBound]]
    shares: Mapping[int, Floats]
    before: LayerClaims
    after: LayerClaims


@attrs.frozen(eq=False)
class ModelledYears:
    """Each row is damage to one asset, in the `term` of one of its policies. `by_asset` puts them in order for that.

    It happens only if its `mark` is below the risk's experience factor, or for a catastrophe its peril's growth.
    `sums` groups the rows whose small claims are added up, and `sum_day` dates each of those.
    """

    lines: Sequence[str]
    count: int
    damage: Floats
    mark: Floats
    day: Ints
    line: Ints
    peril: Ints
    event: Ints
    term: Ints
    by_asset: Ints
    asset_starts: Ints
    sums: Groups
    sum_day: Ints

    @staticmethod
    def of(scenario: PlainScenario, count: int, copies: int) -> "ModelledYears":
        """Attritional losses are drawn in so many copies, enough for an experience factor of that much."""
        assets = registered_assets(scenario)
        rows, damage, events = [np.zeros((4, 0), np.int64)], [np.zeros((2, 0))], 0
        for number, (name, peril) in enumerate(scenario.perils.items()):
            reached, draws = scenario.reached[name], Draws.of(scenario.seed, "modelled years", name)
            if peril.kind == "catastrophe":
                storms, marks = _strikes(peril, math.ceil(scenario.most_growth(name)), count, draws)
                fractions = storms.damage_to(peril, scenario.positions[reached])
                event, target = np.nonzero(fractions)
                day, sizes, marks = storms.day[event], fractions[event, target], (marks + storms.target)[event]
                event, events = events + event, events + len(storms.day)
            else:
                (copy, day, sizes, _), marks = _strikes(peril, len(reached) * copies, count, draws)
                target, marks, event = copy // copies, marks + copy % copies, np.full(len(day), ALONE)
            rows.append(np.array([reached[target], day, event, np.full(len(day), number)]))
            damage.append(np.array([sizes, marks]))
        asset, day, event, struck_by = np.hstack(rows)
        line = np.array([scenario.lines.index(each.line) for each in assets])[asset]
        sum_day = np.where(event == ALONE, day - day % DAYS_PER_YEAR + DAYS_PER_YEAR // 2, day)
        order = np.lexsort((line, event, sum_day))
        asset, day, event, line, sum_day = (each[order] for each in (asset, day, event, line, sum_day))
        sums = Groups.of_runs((sum_day * (events + 1) + event + 1) * len(scenario.lines) + line)
        inceptions = np.array([each.first_inception_day % DAYS_PER_YEAR for each in assets])
        return ModelledYears(
            lines=scenario.lines,
            count=count,
            damage=np.hstack(damage)[0, order],
            mark=np.hstack(damage)[1, order],
            day=day,
            line=line,
            peril=struck_by[order],
            event=event,
            term=(day - inceptions[asset]) // DAYS_PER_YEAR + 1,
            by_asset=np.lexsort((day, asset)),
            asset_starts=np.append(0, np.cumsum(np.bincount(asset, minlength=len(assets)))),
            sums=sums,
            sum_day=sum_day[sums.first_rows],
        )

    def written(self, business: Business, growth: tuple[float, ...]) -> Written:
        """As in the market, a policy pays at most its limit over its term."""
        whole: dict[int, tuple[int, int, int, int, int]] = {}
        books: dict[int, list[PolicyBound]] = {}
        experience: dict[int, float] = {}
        for each in business.items():
            if isinstance(each, SlipOpened):
                experience[each.submission_id] = each.experience
                continue
            whole.setdefault(each.policy_id, (len(whole), each.asset_id, each.value, each.attachment, each.layer_limit))
            books.setdefault(each.insurer_id, []).append(each)
        _, asset_id, value, attachment, limit = np.array([*whole.values()], np.int64).reshape(-1, 5).T
        policy, number = occurrences(np.diff(self.asset_starts)[asset_id - 1])
        row = self.by_asset[self.asset_starts[asset_id - 1][policy] + number]
        above = whole_cents(self.damage[row] * value[policy]) - attachment[policy]
        experiences, grown = np.array([*map(experience.get, whole)])[policy], np.array(growth)[self.peril[row]]
        claimed = np.flatnonzero(
            (above > 0) & (self.mark[row] < np.where(self.event[row] == ALONE, experiences, grown))
        )
        policy, row, above = policy[claimed], row[claimed], above[claimed]
        so_far = Groups.of_runs(policy * (self.count + 1) + self.term[row]).running(above)
        amount = np.minimum(so_far, limit[policy]) - np.minimum(so_far - above, limit[policy])
        renewed = self.term[row] > self.day[row] // DAYS_PER_YEAR
        before, after = (LayerClaims(row[at], policy[at], amount[at] / WHOLE) for at in (~renewed, renewed))
        shares = {
            insurer_id: np.bincount([whole[p.policy_id][0] for p in book], [p.share for p in book], len(whole))
            for insurer_id, book in books.items()
        }
        return Written(business, growth, books, shares, before, after)  # type: ignore[arg-type]

    def claims(self, insurer_id: int, expiring: Written, new: Written, smallest: int) -> Claims:
        """On all its layers of an asset together. Only those above the `smallest` stand by themselves."""
        amounts, first_rows = np.zeros(len(self.day)), self.sums.first_rows
        for written, (row, policy, amount) in ((expiring, expiring.before), (new, new.after)):
            if insurer_id in written.shares:
                amounts += np.bincount(row, amount * written.shares[insurer_id][policy], len(amounts))
        cents = whole_cents(amounts)
        large = np.flatnonzero(cents > smallest)
        summed = np.add.reduceat(cents, first_rows)
        np.subtract.at(summed, self.sums.ids[large], cents[large])
        some = np.flatnonzero(summed)
        rows, day = np.append(large, first_rows[some]), np.append(self.day[large], self.sum_day[some])
        grain = np.append(0 * large, 1 + (self.event[first_rows[some]] == ALONE))
        order = np.argsort(day, kind="stable")
        return Claims(
            year=day[order] // DAYS_PER_YEAR,
            day=day[order],
            class_code=(grain * len(self.lines) + self.line[rows])[order],
            occurrence=self.event[rows][order],
            amount=np.append(cents[large], summed[some])[order],
            class_names=[f"{grain} {line}" for grain in _GRAINS for line in self.lines],
        )
