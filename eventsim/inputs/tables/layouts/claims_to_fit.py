"""A listing that is to be fitted, for which it matters whether a claim was capped."""

import re

import numpy as np
import polars as pl

from eventsim.inputs.tables import headers, selection
from eventsim.inputs.tables.layouts.layout import AT
from eventsim.inputs.tables.layouts.listings import ListingLayout
from eventsim.inputs.tables.numbers import Numbers
from eventsim.inputs.tables.reading import Reading
from eventsim.insurance.money import CENTS_PER_UNIT
from eventsim.mentions import option

_A_LIMIT = re.compile(r"\b(?:limits?|cap|cover|sum insured|si|tsi|tiv|max|maximum|line)\b")


class FittedListingLayout(ListingLayout):
    def finish(self, reading: Reading, rows: pl.DataFrame) -> pl.DataFrame:
        rows = super().finish(reading, rows)
        amounts = rows["amount"].to_numpy() / CENTS_PER_UNIT
        are_numeric = selection.numeric_columns(reading)
        for place in (at for at in reading.unread if at not in reading.purposes and are_numeric[at]):
            numbers, header = Numbers.of(reading.grid.columns[place]), reading.grid.title_of(place)
            values = numbers.values(reading.table.decimal or (",", ".")[numbers.leaning_to_comma() <= 0])[rows[AT]]
            scales = {1, reading.table.scale, 10 ** reading.units[reading.places["amount"]].power}
            count = max(_claims_at(amounts, values * scale, header) for scale in scales)
            if count > 1:
                reading.purposes[place] = "may hold the claims' limits"
                reading.warn(
                    f"{count:,} claims equal their row's '{header}', and are fitted as if that were their true size. "
                    f"""If they were capped there, say so with {option("limit")} "{header}"."""
                )
        return rows


def _claims_at(amounts: np.ndarray, limits: np.ndarray, header: str) -> int:
    """Paid amounts often equal incurred ones, but limits also repeat from row to row."""
    equal = np.isclose(amounts, limits, rtol=1e-6, atol=0) & (amounts > 0)
    repeats = 2 * len(np.unique(limits)) <= len(limits) and not equal.all()
    is_a_bound = np.count_nonzero(amounts > limits * 1.001) <= len(amounts) / 10
    return int(equal.sum()) if is_a_bound and (repeats or _A_LIMIT.search(headers.words(header))) else 0
