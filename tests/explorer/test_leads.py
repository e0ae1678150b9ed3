"""Every number of every model's report leads somewhere, and to the figure that it says."""

import re

import pytest

import eventsim
from eventsim.explaining.figures import explainable
from eventsim.explorer.pages.sections import Leads
from eventsim.log import sql_files
from eventsim.models import BUILT_IN
from eventsim.output import numbers
from eventsim.reports import behind
from eventsim.stored.workspace import Workspace, log_path
from tests.explorer.visiting import RUNS, Visitor, links_of, make, text_of

# Positions on a chart's axis, which are no results.
LABELS = {"insureds", "number", "lead", "follower", "step", "development", "history", "return_period"}
EDGES = re.compile(r"(return|change|defaults)_(from|to|below)|as_priced|limit_share")
ALWAYS = ("pricing", "network", "reserve")


def test_a_declaration_names_columns_that_its_query_has():
    files = [file for model in BUILT_IN for file in (*sql_files.report_parts([model]), *sql_files.headlines([model]))]
    named = [(file, column) for file in files for each in behind.declared_in(file) for column in each.columns]
    assert len(named) > 200
    assert [(file.name, column) for file, column in named if column != "*" and column not in file.statement] == []


def numbers_of(report):
    """Each number, with what lies behind it."""
    for figure in (*report.headlines, *report.figures):
        rows = (figure.rows.hstack(figure.hidden) if figure.hidden.width else figure.rows).to_dicts()
        for column in figure.rows.columns if "run again" not in figure.title else ():
            if numbers.is_label(column) or column in {*LABELS, *figure.unlisted} or EDGES.fullmatch(column):
                continue
            for row in (each for each in rows if numbers.is_number(each[column])):
                source = behind.source_of(figure.behind, row, column)
                assert source is not None or row[column] == 0, (figure.title, column)
                yield from [(source, row[column])] * (source is not None)
    yield from ((each.source, each.value) for each in report.citations if each.source)


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [pytest.param(each, marks=[pytest.mark.long] * (each not in ALWAYS)) for each in RUNS if each != "summary"]
)
def test_every_number_leads_to_what_lies_behind_it(name):
    run, visit = make(name), Visitor()
    leads = Leads(name, "", explainable(Workspace(log_path(None)).stored(name)))
    one_of_each = {
        (*source[:3], *source.where): (source, value) for source, value in numbers_of(eventsim.report(run)._made)
    }
    explained = 0
    for source, value in one_of_each.values():
        page = visit(link := leads.to_source(source, value, ""))
        assert value == 0 or len(page.tables[0]), link
        if source.relation in ("itself", "mean") and link.page == "explain" and value != 0:
            parts = [
                float(sum(each["contribution"].to_pylist())) for each in page.tables if "share" in each.column_names
            ]
            whole = parts[0] / (parts[1] if len(parts) > 1 else run.paths if source.relation == "mean" else 1)
            is_rounded = source.column == "reserve_release"
            assert whole == pytest.approx(
                float(value), rel=1e-6, abs=0.5 if is_rounded else 0.01 * (len(parts) == 1)
            ), link
            explained += 1
    assert explained or name == "buyer"  # whose figures are rates of growth, and no sums


@pytest.mark.slow
def test_a_median_leads_to_the_path_that_gives_it():
    run, visit = make("summary"), Visitor()
    capital = eventsim.show(run, where={"year": 8}).sort("capital").row(1, named=True)
    link = next(
        each
        for each in links_of(visit("run?run=summary"), "explain")
        if "year_stats.capital&where=year%3D8&" in each and each.endswith(str(float(capital["capital"])))
    )
    assert f"path={capital['path']}, year=8, is {capital['capital']:,}" in text_of(visit(link))
