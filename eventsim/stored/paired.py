"""Paired comparison of two runs' paths, gathered a chunk at a time."""

from decimal import Decimal

import polars as pl

_KEY = ["year", "measure"]
_MONEY = pl.Decimal(38, 2)
_CONFIDENCE = 0.95
ALIKE = 1e-9


class Measures:
    """From rows of (path, year, measure, value). A path counts where both runs give it a value.

    With several `scramblings`, it is they that are independent, and not the paths.
    """

    def __init__(self, scramblings: int = 1) -> None:
        self._scramblings = scramblings
        self._parts: list[pl.DataFrame] = []

    def add(self, a: pl.DataFrame, b: pl.DataFrame) -> None:
        a, b = (side.cast({"year": pl.Int64, "value": pl.Float64}).drop_nulls("value") for side in (a, b))
        change = pl.col("value_right") - pl.col("value")
        self._parts.append(
            a.join(b, on=["path", *_KEY], nulls_equal=True, maintain_order="left")
            .group_by(*_KEY, scrambling=pl.col("path") % self._scramblings, maintain_order=True)
            .agg(
                paths=pl.len().cast(pl.Int64),
                a=pl.mean("value"),
                b=pl.mean("value_right"),
                change=change.mean(),
                squares=((change - change.mean()) ** 2).sum(),
            )
        )

    def frame(self) -> pl.DataFrame:
        numbers = dict.fromkeys(("a", "b", "change", "change_low", "change_high"), pl.Float64)
        schema = pl.Schema({"year": pl.Int64, "measure": pl.String, **numbers, "paths": pl.Int64})
        if not self._parts:
            return pl.DataFrame(schema=schema)
        from scipy.special import stdtrit  # slow to import

        paths, change = pl.col("paths"), pl.col("change")
        means = {name: (pl.col(name) * paths).sum() / paths.sum() for name in ("a", "b", "change")}
        squares = (pl.col("squares") + paths * (change - means["change"]) ** 2).sum()
        pooled = (
            pl.concat(self._parts)
            .group_by(*_KEY, "scrambling", maintain_order=True)
            .agg(paths.sum(), **means, squares=squares)
            .group_by(_KEY, maintain_order=True)
            .agg(paths.sum(), **means, squares=squares, scramblings=pl.len(), between=change.var())
        )
        # Where they all agree, as they can by luck on a loss that is all or nothing, the paths' spread must serve.
        is_sobol = (pl.col("scramblings") > 1) & (pl.col("between") > (ALIKE * change) ** 2)
        independent = pl.when(is_sobol).then("scramblings").otherwise(paths)
        variance = pl.when(is_sobol).then("between").otherwise(pl.col("squares") / (paths - 1))
        student = pl.Series(stdtrit(pooled.select(independent - 1.0).to_series().to_numpy(), (1 + _CONFIDENCE) / 2))
        margin = pl.when(paths > 1).then((variance / independent).sqrt() * student)
        return pooled.with_columns(change_low=change - margin, change_high=change + margin).select(schema.names())


class Bridge:
    """From rows of (path, subject, place, part, amount): exact totals over the paths that both runs have."""

    def __init__(self) -> None:
        self._totals: dict[tuple[str, int, str], list[Decimal]] = {}

    def add(self, a: pl.DataFrame, b: pl.DataFrame) -> None:
        for column, (side, other) in enumerate(((a, b), (b, a))):
            shared = side.join(other, on="path", how="semi")
            for subject, place, part, amount in (
                shared.group_by("subject", "place", "part").agg(pl.sum("amount")).iter_rows()
            ):
                self._totals.setdefault((subject, place, part), [Decimal(0), Decimal(0)])[column] += amount

    def frame(self) -> pl.DataFrame:
        rows = [
            (f"{subject} {part}".strip(), a, b, b - a) for (subject, _, part), (a, b) in sorted(self._totals.items())
        ]
        return pl.DataFrame(rows, schema={"part": pl.String, "a": _MONEY, "b": _MONEY, "change": _MONEY}, orient="row")


class Parties:
    """From rows of (path, party, amount): exact totals for those whose amount differs, the gainers first."""

    def __init__(self) -> None:
        self._parts = [pl.DataFrame(schema={"party": pl.String, "a": _MONEY, "b": _MONEY})]

    def add(self, a: pl.DataFrame, b: pl.DataFrame) -> None:
        both = a.join(b, on=["path", "party"]).group_by("party")
        self._parts.append(both.agg(a=pl.col("amount").cast(_MONEY).sum(), b=pl.col("amount_right").cast(_MONEY).sum()))

    def frame(self) -> pl.DataFrame:
        totals = pl.concat(self._parts).group_by("party").sum().with_columns(change=pl.col("b") - pl.col("a"))
        return totals.filter(pl.col("change") != 0).sort("change", "party", descending=[True, False])
