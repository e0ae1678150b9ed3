"""Lloyd's further limits on exposure: the largest gross line, and the test of a book's tail."""

from collections.abc import Iterator
from typing import Annotated

import attrs

from eventsim.kernel.agents import Part
from eventsim.kernel.events import Money
from eventsim.kernel.immutable import immutable
from eventsim.kernel.scenario import Bounds, Positive, PositiveAmount
from eventsim.models.market.books import Insurer
from eventsim.models.market.events.base import WHOLE, MarketEvent
from eventsim.models.market.mechanic import Mechanic, given
from eventsim.models.market.portfolio import Book, Portfolio
from eventsim.models.market.scenario import PlainScenario
from eventsim.models.market.terms import MILLION
from eventsim.models.market.underwriting import Outlook, Shaper, Underwriting


@attrs.frozen(kw_only=True)
class ExposureRules:
    """Further limits on exposure, modelled on those of Lloyd's.

    gross_line_share: The largest gross line, as a share of last year's premium, or of capital if the insurer wrote no
        premium.
    gross_line_cap: The largest gross line, as an amount.
    tail_ratio: The 1-in-500 loss should be at most this times the 1-in-200 loss. The test is reported at each year end.
    enforce_tail: If true, a risk's PML is raised to its 1-in-500 loss divided by `tail_ratio`, where that is higher.
    """

    gross_line_share: Positive = 0.25
    gross_line_cap: PositiveAmount = 200 * MILLION
    tail_ratio: Annotated[float, Bounds(at_least=1)] = 1.35
    enforce_tail: bool = False


@attrs.frozen(kw_only=True, slots=False)
class WithExposureRules(PlainScenario):
    exposure: ExposureRules | None = None

    def counted_pml(self, at_200: float, at_500: float) -> float:
        rules = self.exposure
        return (
            max(at_200, at_500 / rules.tail_ratio)
            if rules and rules.enforce_tail
            else super().counted_pml(at_200, at_500)
        )


@immutable
class TailTested(MarketEvent):
    """An insurer's 1-in-500 loss in a territory was compared with its 1-in-200 loss.

    loss_200: The 1-in-200 loss.
    loss_500: The 1-in-500 loss.
    passed: Whether their ratio is within the limit.
    """

    insurer_id: int
    territory: str
    loss_200: Money
    loss_500: Money
    passed: bool

    about = ("day", "insurer_id", "territory")


def _tail_losses(book: Book) -> dict[str, list[int]]:
    """By territory, its 1-in-200 and 1-in-500 losses."""
    found = {territory: [0, 0] for territory in book.hazard.scenario.territories}
    exposure_of = book.hazard.exposure
    for policy in book.policies:
        exposure = exposure_of(policy.line, policy.territory, policy.value, policy.attachment, policy.layer_limit)
        if exposure.loss_500:
            losses = found[policy.territory]
            losses[0] += exposure.loss_200 * policy.share // WHOLE
            losses[1] += exposure.loss_500 * policy.share // WHOLE
    return {territory: losses for territory, losses in found.items() if any(losses)}


def review_tails(scenario: WithExposureRules, portfolio: Portfolio, book: Book, day: int) -> Iterator[TailTested]:
    ratio = given(scenario.exposure).tail_ratio
    for territory, (at_200, at_500) in _tail_losses(book).items():
        yield TailTested(
            day=day,
            insurer_id=portfolio.insurer_id,
            territory=territory,
            loss_200=at_200,
            loss_500=at_500,
            passed=at_500 <= ratio * at_200,
        )


def limiting_gross_lines(scenario: WithExposureRules, _: Underwriting) -> Shaper:
    rules = given(scenario.exposure)

    def largest(premium: float) -> float:
        return min(rules.gross_line_share * premium, rules.gross_line_cap)

    def shape(outlook: Outlook, insurer: Insurer) -> None:
        fixed = largest(premium := insurer.stance.last_year.premium)
        outlook.largest_gross_line = (lambda _: fixed) if premium else largest

    return shape


MECHANIC = Mechanic(
    scenario=WithExposureRules,
    is_on=lambda scenario: scenario.exposure,
    summary_events=(TailTested,),
    review=review_tails,
    parts={"portfolio": lambda scenario, underwriting: Part(rules=(), emits=(TailTested,))},
    outlook=limiting_gross_lines,
    changeable=("exposure",),
)
