"""What a treaty run works out in Python: before it, from its scenario, and after it, from its own years."""

import json
from collections.abc import Iterator
from typing import Any

from eventsim.insurance.book import tables
from eventsim.insurance.contracts import own_years
from eventsim.kernel.timeline import Timeline
from eventsim.kernel.worked_tables import FoldedTable, Row, SealedTable
from eventsim.models.treaty import rating
from eventsim.models.treaty.search import in_words


def _exact_figures(timeline: Timeline) -> list[Row] | None:
    scenario: Any = timeline.eras[-1].scenario
    if not scenario.exact:
        return None
    from eventsim.insurance.book.exact.figures import exact_figures

    return [each._asdict() for each in exact_figures(scenario, bool(timeline.injections))]


def _candidates(scenario: Any) -> Iterator[Row]:
    for name, candidate in (scenario.search.candidates if scenario.search else {}).items():
        terms = json.dumps(candidate.terms, ensure_ascii=False, default=float)
        about = {"terms": terms, "words": in_words(candidate.terms), "edges": scenario.search.edges(candidate)}
        for treaty, written in candidate.treaties.items():
            yield {"programme": name, **about, "treaty": treaty, "treaty_terms": written}


EXACT_FIGURES = SealedTable(
    name="exact_figures",
    about="What a treaty run worked out without simulation. The views exact_layers and exact_summary show it.",
    columns={
        "programme": ("text", "The programme."),
        "treaty": ("text", "The treaty; NULL for the programme's net loss."),
        "figure": ("text", "The figure's name."),
        "value": ("float", "Its value; NULL if it cannot be worked out."),
        "error": ("float", "The possible numerical error of the value."),
        "note": ("text", "Why the value cannot be worked out."),
    },
    rows=_exact_figures,
    switch="exact",
)
SEARCH_CANDIDATES = SealedTable(
    name="search_candidates",
    about="Each treaty of each candidate in a run's search.",
    columns={
        "programme": ("text", "The candidate."),
        "terms": ("text", "The varied keys and its values of them, as JSON."),
        "words": ("text", "The same in words. The view programme_names has its name as a broker would give it."),
        "edges": ("text", "Which of those values are the lowest or the highest tried, if any."),
        "treaty": ("text", "The treaty."),
        "treaty_terms": ("text", "All its terms, as JSON."),
    },
    rows=tables.of_last_era(_candidates),
)
TARGET_RETURNS = FoldedTable(
    name="target_returns",
    about="The premium principle's parameter that meets a run's target return. The view premium_principle shows it.",
    columns={
        "parameter": ("float", "The principle's parameter."),
        "assets": ("float", "The capital measure of the gross loss."),
        "premium": ("float", "The premium that earns the return on the rest of those assets."),
    },
    rows=lambda read: own_years.target(read("gross_years_to_price")),
)
FITTED_QUOTES = FoldedTable(
    name="fitted_quotes",
    about="The quotes that a run's technical premiums are calibrated to. The view quote_fit shows them.",
    columns={
        "programme": ("text", "The quote's programme."),
        "treaty": ("text", "The treaty."),
        **dict.fromkeys(("quoted", "technical", "calibrated", "multiple", "parameter"), ("float", "As in quote_fit.")),
        "market": ("text", "As in quote_fit."),
        "held_out": ("float", "Its premium when only the other quotes are fitted."),
    },
    rows=lambda read: own_years.fitted_quotes(read("quotes_to_fit")),
)
TREATY_PRICES = FoldedTable(
    name="treaty_prices",
    about="Each treaty's price, on the run's own years. The views treaty_recoveries and treaty_layers show it.",
    columns={
        "programme": ("text", "The treaty's programme."),
        "treaty": ("text", "The treaty."),
        **dict.fromkeys(("capital", "loaded"), ("float", "As in treaty_recoveries.")),
        **dict.fromkeys(("premium", "subject_premium"), ("float", "As in treaty_layers.")),
        "premium_basis": ("text", "As in treaty_layers."),
    },
    rows=lambda read: own_years.prices(read("treaties_to_price")),
)
TABLES = (*tables.TABLES, EXACT_FIGURES, SEARCH_CANDIDATES, rating.TABLE, TARGET_RETURNS, FITTED_QUOTES, TREATY_PRICES)
