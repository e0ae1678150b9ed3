"""What a new run works out from its scenario, and seals beside its inputs."""

import json
from collections.abc import Iterator
from typing import Any

from eventsim.inputs.structuring import unstructure
from eventsim.inputs.studies import Study
from eventsim.log import worked_tables


def tables_of(study: Study) -> dict[str, bytes]:
    return {name: worked_tables.packed(name, rows) for name, rows in _rows(study)}


def _rows(study: Study) -> Iterator[tuple[str, Any]]:
    if worked_tables.MODEL not in (*study.model.bases, study.model.name):
        return
    scenario: Any = study.timeline.eras[-1].scenario
    if scenario.oed is not None:
        yield "oed_contracts", [{**terms, "treaty": name} for name, terms in scenario.oed.contracts.items()]
        yield "oed_scopes", scenario.oed.scope.records
    if profiles := {name: each.risk_profile for name, each in scenario.classes.items() if each.risk_profile}:
        yield "risk_bands", [{**band, "class": name} for name, each in profiles.items() for band in each.bands()]
    if scenario.search is not None:
        yield "search_candidates", list(_candidates(scenario.search))
    if scenario.exact:
        from eventsim.models.treaty.exact.figures import exact_figures

        yield "exact_figures", [each._asdict() for each in exact_figures(scenario, bool(study.timeline.injections))]


def _candidates(search: Any) -> Iterator[dict[str, str | None]]:
    from eventsim.models.treaty.search import in_words

    for name, candidate in search.candidates.items():
        terms = json.dumps(candidate.terms, ensure_ascii=False, default=float)
        common = {
            "programme": name,
            "terms": terms,
            "words": in_words(candidate.terms),
            "edges": search.edges(candidate),
        }
        for treaty, written in candidate.treaties.items():
            yield {**common, "treaty": treaty, "treaty_terms": json.dumps(unstructure(written), ensure_ascii=False)}
