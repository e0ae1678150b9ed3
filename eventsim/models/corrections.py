"""The corrections to the built-in models' results. Each says which stored runs it touches."""

import itertools
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import attrs

StoredScenario = Mapping[str, Any]


@attrs.frozen(kw_only=True)
class Correction:
    """It goes by eventsim's version, because a plugin that extends a model may number `rules_version` as it likes.

    since: The first version of eventsim that has it.
    what: Ends the sentence "eventsim 1.2 corrected ...".
    touches: Whether the same chance now gives other events. It sees the scenario as the log holds it, since a
        correction may refuse a scenario that used to run.
    """

    model: str
    since: str
    what: str
    touches: Callable[[StoredScenario], bool]


def _rates_layers_of_towers(scenario: StoredScenario) -> bool:
    if not any(len(band["tops"]) > 1 for band in (scenario.get("towers") or {}).get("bands", ())):
        return False
    programmes = (scenario.get("reinsurance") or {}).get("programmes", {})
    bought = [programmes[kind["programme"]] for kind in scenario["insurers"].values() if kind.get("programme")]
    any_lone_claim = any(peril["kind"] == "attritional" for peril in scenario["perils"].values())
    by_risk = ("per_risk_xl", "catastrophe_xl") if any_lone_claim else ("per_risk_xl",)
    return any(
        treaty["type"] in by_risk and treaty.get("premium") is None for each in bought for treaty in each.values()
    )


def _has_a_surplus_above_a_share(scenario: StoredScenario) -> bool:
    def is_above(one: Mapping[str, Any], other: Mapping[str, Any], classes: Collection[str]) -> bool:
        shared = set(one.get("classes") or classes) & set(other.get("classes") or classes)
        is_a_share = other["type"] in ("quota_share", "surplus") and not other.get("aggregate_deductible")
        return one["type"] == "surplus" and is_a_share and other["priority"] < one["priority"] and bool(shared)

    programmes = (scenario.get("programmes") or {}).values()
    return any(
        is_above(*pair, scenario["classes"]) for each in programmes for pair in itertools.permutations(each.values(), 2)
    )


CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        model="market",
        since="0.2.0",
        what="the rating of XL treaties, which took each layer of an asset for a risk of its own",
        touches=_rates_layers_of_towers,
    ),
    Correction(
        model="treaty",
        since="0.3.0",
        what="a surplus above a quota share or another surplus, which saw the net claim but the gross sum insured",
        touches=_has_a_surplus_above_a_share,
    ),
)


def touching(models: Collection[str], made_by: str, scenarios: Iterable[StoredScenario]) -> list[Correction]:
    """Those that a run lacks and needs. A fork has a scenario for each era."""
    later = [each for each in CORRECTIONS if each.model in models and is_earlier(made_by, each.since)]
    eras = list(scenarios) if later else []
    return [each for each in later if any(map(each.touches, eras))]


def is_earlier(version: str, than: str) -> bool:
    return [*map(int, re.findall(r"\d+", version))] < [*map(int, re.findall(r"\d+", than))]
