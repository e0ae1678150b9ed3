"""What is peculiar to a wide triangle: headers that are ages, and other columns and rows that stand around it."""

import re

import attrs
import polars as pl

from eventsim.inputs.tables import headers, selection
from eventsim.inputs.tables.grid import Grid, filled
from eventsim.inputs.tables.headers import Wanted
from eventsim.inputs.tables.layouts.layout import places
from eventsim.inputs.tables.reading import Reading
from eventsim.kernel.sources import TableFile
from eventsim.mentions import Message

AT_AN_AGE = "amount at "
_A_FACTOR_ROW = r"(?i)\b(?:[lc]dfs?|ata|factors?|ratios?|age.to.(?:age|ult\w*)|selected|weighted|pattern)\b"
_NO_DEVELOPMENT = re.compile(r"\b(?:total|sum|ult\w*|latest|to date|diagonal|reserves?|ibnr|outstanding|premiums?)\b")


def with_headers(grid: Grid, across: list[int]) -> Grid:
    # The m of 12m is no million.
    titles = [re.sub(r"(?i)^(\d+) ?m$", r"\1 months", each) for each in grid.headers]
    for place in (at for at in range(across[0]) if not titles[at] and filled(grid.columns[at].text).any()):
        if not headers.places_of("origin", titles) and not any(titles[:place]):
            titles[place] = "origin"
    return attrs.evolve(grid, headers=titles)


def wanted_in(table: TableFile, found: list[str], across: list[int], wanted: Wanted, has_origin: bool) -> Wanted:
    columns = {name: each for name, each in wanted.items() if name not in ("development", "payment_date", "amount")}
    if not has_origin and "origin" not in (table.columns or {}):
        taken = {headers.folded(each) for each in table.where or ()}
        free = [each for each in found[: across[0]] if each and headers.folded(each) not in taken]
        columns["origin"] = attrs.evolve(columns["origin"], headers=(*free[:1], "origin"))
    return columns | {AT_AN_AGE + found[at]: attrs.evolve(wanted["amount"], headers=(found[at],)) for at in across}


def unpivoted(reading: Reading, rows: pl.DataFrame, ages: list[str]) -> pl.DataFrame:
    factors = rows.filter(pl.col("origin").str.contains(_A_FACTOR_ROW))
    if len(factors):
        reading.leave_out(places(factors), f"a row of factors ('{factors['origin'][0]}')", warn=True)
    _look_at_neighbours(reading, [reading.places[name] for name in ages])
    _say_the_scale_once(reading, ages)
    others = [name for name in rows.columns if name not in ages]
    cells = rows.filter(~pl.col("origin").str.contains(_A_FACTOR_ROW)).unpivot(
        ages, index=others, variable_name="development", value_name="amount"
    )
    return cells.with_columns(pl.col("development").str.strip_prefix(AT_AN_AGE))


def _look_at_neighbours(reading: Reading, read: list[int]) -> None:
    """A column of the triangle whose header is not understood would be lost without a word."""
    are_numeric = selection.numeric_columns(reading)
    for place in (at for at in reading.unread if min(read) - 1 <= at <= max(read) + 1 and are_numeric[at]):
        header, words = reading.grid.title_of(place), headers.words(reading.grid.headers[place])
        is_whole = filled(reading.grid.columns[place].text)[reading.kept].all()
        if place in reading.purposes or (is_whole and _NO_DEVELOPMENT.search(words)):
            continue
        reading.purposes[place] = "not a development"
        remedy = "If it is part of the triangle, give it a header like those of the other columns"
        if re.search(r"\d", words) or (place > min(read) and not is_whole and not re.search("reserve|ibnr", words)):
            reading.refuse(f"the column '{header}' has no age or date for its header. {remedy}. If not, take it out")
        reading.warn(f"the column '{header}' is not read. {remedy}.")


def _say_the_scale_once(reading: Reading, ages: list[str]) -> None:
    marked = [each.marked() if isinstance(each, Message) else each for each in reading.warnings]
    for name in ages:
        marked = [each.replace(f"'{reading.header(name)}' is read in", "each amount is read in") for each in marked]
    reading.warnings[:] = map(Message, dict.fromkeys(marked))
