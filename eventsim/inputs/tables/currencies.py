"""Finds which currency each amount is in, and refuses to add up two without their rates."""

import re
from collections.abc import Mapping

import attrs
import numpy as np
import polars as pl

from eventsim.inputs.tables import headers, units
from eventsim.inputs.tables.grid import filled, matches
from eventsim.inputs.tables.headers import CURRENCY
from eventsim.inputs.tables.numbers import DASH, NO_VALUE, Numbers
from eventsim.inputs.tables.reading import Reading
from eventsim.inputs.tables.units import Units
from eventsim.kernel.batches import Bools, Floats
from eventsim.mentions import column_setting, setting

_CURRENCY_WORDS = r"\b(?:currency|ccy|curr|währung|devise|moneda)\b"


@attrs.frozen
class Exchange:
    """What each money column is multiplied by, and the one currency of a table that needs no rates."""

    rates: dict[str, Floats | float]
    currency: str | None


def find_column(reading: Reading) -> None:
    """A column of currencies may go by any name. One that says the same of every row does no harm."""
    if CURRENCY in reading.places or CURRENCY not in reading.wanted:
        return
    first_values = reading.first_values()
    for place in (place for place in reading.unread if not reading.grid.columns[place].has_no_words):
        sample = set(map(units.currency_of, first_values[place])) - {""}
        codes = (sample & units.CURRENCY_CODES) | (sample & {"$", "¥"})
        if (codes and re.search(_CURRENCY_WORDS, headers.words(reading.grid.headers[place]))) or (
            codes == sample and len(codes) > 1
        ):
            reading.places[CURRENCY] = place
            return


def exchange(reading: Reading, columns: Mapping[str, Numbers]) -> Exchange:
    money = reading.of_kind("money")
    marked = {name: _marked(reading, name, columns[name]) for name in money}
    given = {units.currency_of(sign): rate for sign, rate in (reading.table.exchange_rates or {}).items()}
    seen = list(dict.fromkeys(currency for by_currency in marked.values() for currency in by_currency))
    meant = units.distinct_currencies([*seen, *given])
    for sign, code in meant.items():
        # Whoever writes C$ beside $ means two currencies, and so does a rate for each.
        if (code in seen and sign in seen and code != "USD") or (code in given and sign in given):
            meant[sign] = sign
    found = list(dict.fromkeys(meant[each] for each in seen))
    rates = {meant[sign]: rate for sign, rate in given.items()}
    if reading.table.exchange_rates is not None and not found:
        reading.refuse(
            f"shows no currency, so `exchange_rates` does not apply. Name its column with {column_setting('currency')}"
        )
    if (rates or len(found) > 1) and (lacking := [each for each in found if each not in rates]):
        example = setting("exchange_rates", {each: rates.get(each, ...) for each in found})
        unless = f" If they are already converted, add {column_setting('currency', '')}" * (CURRENCY in reading.places)
        reading.refuse(
            f"has amounts in {' and '.join(found)}, and no rate for {' or '.join(lacking)}. Give what one of each is "
            f"worth, as {example}{'.' * bool(unless)}{unless}"
        )
    factors: dict[str, Floats | float] = dict.fromkeys(money, 1.0)
    for name, by_currency in marked.items():
        some = (
            columns[name].is_number & ~columns[name].dash & reading.kept & ~matches(columns[name].digits, r"^[0.,]*$")
        )
        unmarked = some & ~np.any([np.zeros_like(some), *by_currency.values()], axis=0)
        if rates:
            reading.refuse_where(name, unmarked, "has no currency, so no exchange rate applies. Give it one")
            factor = factors[name] = np.ones(len(some))
            for currency, rows in by_currency.items():
                factor[rows] = rates[meant[currency]]
            reading.remark(name, "converted at " + ", ".join(f"{each} {rates[each]:g}" for each in found))
        elif by_currency:
            reading.remark(name, f"in {found[0]}")
            if unmarked.sum() > some.sum() / 2:
                reading.warn_at(
                    some & ~unmarked,
                    f"'{reading.header(name)}' is in {found[0]}. The other amounts are taken to be in that currency "
                    "too.",
                )
    return Exchange(factors, found[0] if found and not rates else None)


def _marked(reading: Reading, name: str, numbers: Numbers) -> dict[str, Bools]:
    """The rows in each currency: by the cell's own sign, or else its header, its row's currency or the title."""
    found: dict[str, Bools] = {}
    left = reading.kept & numbers.is_number & ~numbers.dash

    def mark(currency: str, rows: Bools) -> None:
        if (rows & left).any():
            found[currency] = found.get(currency, False) | (rows & left)
            left[rows] = False

    signs = np.array([affix.units.currency or "" for affix in numbers.affixes])
    by_sign = {sign: (signs == sign)[numbers.affix_of] for sign in dict.fromkeys(signs.tolist()) if sign}
    in_header = reading.units.get(reading.places[name], Units()).currency
    by_row = _by_row(reading) if CURRENCY in reading.places and not in_header else {}
    for currency, rows in by_row.items():
        for sign, signed in by_sign.items():
            if len(set(units.distinct_currencies([sign, currency]).values())) > 1:
                problem = f"is not in {currency}, as its row's '{reading.header(CURRENCY)}' says. Correct one"
                reading.refuse_where(name, rows & signed & left, problem)
    in_notes = {each.currency for note in reading.notes for each in units.of_title(note)} - {None}
    default = in_header or (in_notes.pop() if len(in_notes) == 1 else None)
    for currency, rows in (*by_row.items(), *by_sign.items()):
        mark(units.distinct_currencies([currency, default or currency])[currency], rows)
    if default:
        mark(default, left.copy())
    return found


def _by_row(reading: Reading) -> dict[str, Bools]:
    text = reading.text(CURRENCY)
    spellings = text.filter(reading.kept).unique(maintain_order=True).head(200)
    spellings = spellings.filter(filled(spellings) & ~matches(spellings, NO_VALUE) & ~matches(spellings, DASH))
    found: dict[str, list[str]] = {}
    for spelling in spellings:
        currency = (units.only_units(spelling) or Units()).currency or units.currency_of(spelling)
        found.setdefault(currency, []).append(spelling)
    return {currency: text.is_in(pl.Series(same).implode()).to_numpy() for currency, same in found.items()}
