"""A search over the terms of one programme. Each candidate is a programme of the same run."""

import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import attrs

from eventsim.errors import SettingError
from eventsim.insurance.contracts.terms import WrittenProgramme
from eventsim.kernel.scenario import Amount, Fraction
from eventsim.kernel.sources import NOT_A_KEY
from eventsim.mentions import setting

MOST_CANDIDATES = 1_000
_COVER = (
    *("attachment", "limit", "share", "attachment_ratio", "limit_ratio", "retention", "lines", "classes"),
    *("aggregate_deductible", "aggregate_limit", "event_limit", "risk_limit", "reinstatements"),
    *("top", "index_clause", "two_risk_warranty"),
)
_FOLLOWED_BY_A_PRICE = {
    "premium": ("reinstatements",),
    "premium_rate": ("share", "classes", "reinstatements"),
    "rate_on_line": ("share", "limit", "top", "limit_ratio", "reinstatements"),
}


@attrs.frozen(eq=False)
class Candidate:
    """`terms` are the varied keys, with its values of them."""

    terms: Mapping[str, Any]
    treaties: WrittenProgramme


@attrs.frozen(kw_only=True)
class Search:
    """Tries every combination of some terms of a programme, as well as buying nothing, on the same simulated years.

    programme: The programme to vary.
    vary: For each of the programme's keys, such as "layer.attachment", the values to try.
    cost_of_capital: The yearly charge on the capital still needed. By default, the rate in `capital`.
    max_capital: A candidate that needs more capital is not recommended.
    budget: A candidate whose expected cost, net of recoveries, is higher than this is not recommended.
    max_premium: A candidate whose premium, with reinstatements and less commission, is higher than this is not
        recommended.
    """

    programme: str
    vary: Mapping[str, Any]
    cost_of_capital: Fraction | None = None
    max_capital: Amount | None = None
    budget: Amount | None = None
    max_premium: Amount | None = None
    candidates: Mapping[str, Candidate] = attrs.field(factory=dict, eq=False, repr=False, metadata={NOT_A_KEY: True})
    left_out: Sequence[str] = attrs.field(default=(), eq=False, repr=False, metadata={NOT_A_KEY: True})

    def __attrs_post_init__(self) -> None:
        if not (grid := self.grid):
            raise SettingError(
                "vary", f"is empty. Add a key, as in {setting('layer.limit', [1_000_000, 2_000_000], quoted=True)}"
            )
        if len(grid) < len(list(_flattened(self.vary))):
            raise SettingError("vary", "gives a key twice, once in quotes. Keep one")
        for key, values in grid.items():
            if not isinstance(values, list | tuple) or not values:
                raise SettingError("vary", f"must give '{key}' a list of values to try")
        if (count := math.prod(map(len, grid.values()))) > MOST_CANDIDATES:
            raise SettingError("vary", f"makes {count:,} candidates, above {MOST_CANDIDATES:,}. Try fewer values")
        for key, values in grid.items():
            if any(one == other for one, other in itertools.combinations(values, 2)):
                raise SettingError("vary", f"gives '{key}' a value twice. Keep one")

    @property
    def grid(self) -> dict[str, Sequence[Any]]:
        return dict(_flattened(self.vary))

    def with_candidates(self, programme_with: Callable[[Mapping[str, Any]], WrittenProgramme]) -> "Search":
        """A combination that is refused is left out, unless one of its values makes no sense in any."""
        candidates, refused = {}, []
        conflicts: list[Mapping[str, Any]] = []
        for number, values in enumerate(itertools.product(*self.grid.values()), 1):
            terms = dict(zip(self.grid, values, strict=True))
            try:
                candidates[f"{self.programme}-{number}"] = Candidate(terms, programme_with(terms))
            except SettingError as error:
                refused.append((terms, f"{in_words(terms)}: {error.key} {error.problem}".replace(":  ", ": ")))
                conflicts += [terms] * bool(error.key)  # each treaty is sound, but not with the others
        sound = [*(each.terms for each in candidates.values()), *conflicts]
        for terms, reason in refused:
            if not candidates or not all(any(each[key] == terms[key] for each in sound) for key in terms):
                raise SettingError("search.vary", f"cannot have {reason}")
        return attrs.evolve(self, candidates=candidates, left_out=[reason for _, reason in refused])

    def edges(self, candidate: Candidate) -> str | None:
        """In words, its values that are the lowest or the highest tried, where one could go further."""
        found = []
        for key, values in self.grid.items():
            numbers = [each for each in values if _is_number(each)]
            if len(numbers) > 1 and _is_number(value := candidate.terms[key]):
                is_unlimited = key.endswith(("limit", "top")) and any(each is False for each in values)
                if value == min(numbers) and value != 0:
                    found.append(f"the lowest {key}")
                elif value == max(numbers) and not (key.endswith("share") and value == 1) and not is_unlimited:
                    found.append(f"the highest {key}")
        return " and ".join(found) or None

    def warnings(self) -> list[str]:
        count = len(self.left_out)
        return [
            f"The search leaves out {count} of its {count + len(self.candidates)} combinations, such as "
            f"{reason.removesuffix('.')}."
            for reason in self.left_out[:1]
        ] + list(self._fixed_prices())[:1]

    def _fixed_prices(self) -> Iterator[str]:
        """A price that stays as it is while what it buys varies."""
        for name in dict.fromkeys(name for each in self.candidates.values() for name in each.treaties):
            tried = [each.treaties[name] for each in self.candidates.values() if name in each.treaties]
            for way, followed in _FOLLOWED_BY_A_PRICE.items():
                if len(prices := {getattr(each, way, None) for each in tried}) == 1 and prices != {None}:
                    varied = (key for key in _COVER if len({getattr(each, key, None) for each in tried}) > 1)
                    for key in (key for key in varied if key not in followed):
                        yield (
                            f"In the search, {name}.{way} stays the same while {name}.{key} varies, so extra cover "
                            "costs nothing and wins. Leave the price out to get technical premiums, or vary whole "
                            "treaties."
                        )


def _flattened(vary: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """A dotted key without its quotes makes tables."""
    for key, values in vary.items():
        yield from (
            _flattened(values, f"{prefix}{key}.") if isinstance(values, Mapping) else [(f"{prefix}{key}", values)]
        )


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def in_words(terms: Mapping[str, Any]) -> str:
    *others, last = (_term_in_words(key, value) for key, value in terms.items())
    return f"{', '.join(others)} and {last}" if others else last


def _term_in_words(key: str, value: Any) -> str:
    if isinstance(value, bool):
        return key if value else f"no {key}"
    return f"{key} {_value_in_words(value)}"


def _value_in_words(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"({in_words(value) if value else 'nothing'})"
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_value_in_words, value)) or 'none'})"
    if not _is_number(value):
        return str(value)
    return f"{value:,.2f}".removesuffix(".00") if abs(value) >= 100 else f"{value:g}"
