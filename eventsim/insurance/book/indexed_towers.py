"""Layers that meet as they are written may overlap, or part, once their index clauses have moved them."""

import itertools
import math
from collections.abc import Iterator, Mapping

from eventsim.errors import SettingError
from eventsim.insurance.contracts.covers import Cover, Covers
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.insurance.payments import Payments

_REMEDY = "Give both the same index_clause"


def _steps(covers: Covers, payments: Mapping[str, Payments]) -> Iterator[tuple[str, str, float]]:
    """For two layers of one tower with different clauses: the lower, the upper, and the space between them."""

    def factor(cover: Cover, own: Payments) -> float:
        return cover.index_clause.factor_after(None, own) if cover.index_clause else 1.0

    layers = sorted(
        (each for each in covers.items() if each[1].type.endswith("_xl")), key=lambda each: each[1].layer.attachment
    )
    for (low, lower), (high, upper) in itertools.combinations(layers, 2):
        top = lower.layer.attachment + (lower.layer.limit or math.inf)
        is_one_tower = (lower.type, lower.priority) == (upper.type, upper.priority) and top <= upper.layer.attachment
        for name, own in payments.items() if is_one_tower and lower.index_clause != upper.index_clause else ():
            space = upper.layer.attachment * factor(upper, own) - top * factor(lower, own)
            if lower.covers(name) and upper.covers(name) and (space < 0 or top == upper.layer.attachment):
                yield low, high, space / CENTS_PER_UNIT


def check(key: str, covers: Covers, payments: Mapping[str, Payments]) -> None:
    for low, high, space in _steps(covers, payments):
        if space <= -1 and covers[low].share + covers[high].share > 1 + 1e-9:
            raise SettingError(key, f"would recover {-space:,.0f} twice, once {low} is indexed into {high}. {_REMEDY}")


def doubts(key: str, covers: Covers, payments: Mapping[str, Payments]) -> Iterator[str]:
    for low, high, space in itertools.islice((each for each in _steps(covers, payments) if each[2] >= 1), 1):
        yield f"{key} has a gap of {space:,.0f} between {low} and {high}, once they are indexed. {_REMEDY}."
